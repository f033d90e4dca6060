"""A script or, as in AutoIMTE, a folder of scripts, each with a folder for its outputs."""

from collections.abc import Sequence
from pathlib import Path

from thesis_lib.errors import UsageError
from thesis_lib.zahmeeth.scripts.script import Script, read_script

_USUAL_OUT = Path("build", "sweeps")
_LEFT_BY_WINDOWS = ("desktop.ini", "thumbs.db")


def read_scripts(path: Path, electrodes: Sequence[str]) -> dict[Path, Script]:
    """The script at ``path``, or those in that folder. One error names all the faulty ones."""
    if not path.is_dir():
        return {path: read_script(path, electrodes)}
    paths = sorted(filter(_is_script, path.iterdir()))
    if not paths:
        raise UsageError(f"{path} holds no script. Put the scripts directly into that folder.")
    scripts, mistakes, by_stem = {}, [], dict[str, Path]()
    for one in paths:
        # Windows and macOS take "Alpha" and "alpha" for one folder.
        if (twin := by_stem.setdefault(one.stem.casefold(), one)) != one:
            mistakes.append(f"{one} would write to the same folder as {twin.name}. Rename one.")
        try:
            scripts[one] = read_script(one, electrodes)
        except UsageError as error:
            mistakes.append(str(error))
    if mistakes:
        lead = f"Nothing was run. Every file in {path} is read as a script; mend or move these:"
        raise UsageError("\n  ".join([lead, *mistakes]))
    return scripts


def output_folder(script: Path, given: Path, out: Path | None) -> Path:
    """Where ``script`` writes, when the command was ``given`` it or its folder."""
    return out if out and script == given else (out or _USUAL_OUT) / script.stem


def _is_script(path: Path) -> bool:
    name = path.name.lower()
    is_litter = name.startswith((".", "~$")) or name.endswith("~") or name in _LEFT_BY_WINDOWS
    return not is_litter and not path.is_dir()
