"""Writing outputs without losing a user's file.

A file is replaced or deleted only when it is provably ours and unchanged. The proof is a SHA-256:
either a seal inside the file, or an entry in a sealed file or receipt beside it. Of any other file
a copy is kept.
"""

import hashlib
import itertools
import json
import os
import re
import shutil
import tempfile
import time
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from thesis_lib.errors import OutputBlocked, UsageError
from thesis_lib.locations import cache_root

BLANK_SEAL = "thesis-lib seal " + "0" * 64
_SEAL = re.compile(rb"thesis-lib seal ([0-9a-f]{64})")
# The first release wrote a folder's files within this many seconds of each other.
_WRITTEN_TOGETHER = 5


@dataclass
class Ours:
    """An earlier run's outputs: those ``proven`` unchanged, and those ``presumed`` so.

    The first release wrote no digests, so its outputs are told by their form and their times.
    """

    proven: set[Path] = field(default_factory=set)
    presumed: set[Path] = field(default_factory=set)

    def files(self) -> set[Path]:
        """Those of both kinds."""
        return self.proven | self.presumed


def sha256_of_file(path: Path) -> str:
    """The SHA-256 of the file as it is now."""
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def write_sealed(path: Path, text: str) -> None:
    """Write ``text`` with its own digest in place of its last ``BLANK_SEAL``."""
    before, _, after = text.rpartition(BLANK_SEAL)
    digest = hashlib.sha256(text.encode()).hexdigest()
    path.write_bytes(f"{before}thesis-lib seal {digest}{after}".encode())


def has_seal(content: bytes) -> bool:
    """Whether this was once written by ``write_sealed``, changed since or not."""
    return bool(_SEAL.search(content))


def is_sealed(path: Path) -> bool:
    """Whether the file is, byte for byte, as ``write_sealed`` left it."""
    content = read_if_there(path)
    if not (seals := list(_SEAL.finditer(content))):
        return False
    blank = content[: seals[-1].start()] + BLANK_SEAL.encode() + content[seals[-1].end() :]
    return hashlib.sha256(blank).hexdigest().encode() == seals[-1][1]


def read_if_there(path: Path) -> bytes:
    """The file's bytes; none where there is no file."""
    return path.read_bytes() if path.is_file() else b""


def files_below(folder: Path) -> dict[str, Path]:
    """Every file at any depth, by its path from ``folder``."""
    paths = sorted(path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path for path in paths}


def digests_below(folder: Path) -> dict[str, str]:
    """The SHA-256 of every file at any depth, by its path from ``folder``."""
    return {name: sha256_of_file(path) for name, path in files_below(folder).items()}


def matching(folder: Path, digests: object) -> set[Path]:
    """The files in ``folder`` that still have their listed digest."""
    listed = digests.items() if isinstance(digests, dict) else []
    return {
        path
        for name, digest in listed
        if (path := folder / name).is_file()
        and path.resolve().is_relative_to(folder.resolve())
        and sha256_of_file(path) == digest
    }


def receipt_of(folder: Path, writer: str) -> Path:
    """The hidden file in which one kind of writer lists what it put into ``folder``."""
    return folder / f".written-{writer}.json"


def add_receipt(staging: Path, writer: str) -> None:
    """List the digest of each staged file in a receipt among them."""
    text = json.dumps({"sha256": digests_below(staging), "seal": BLANK_SEAL}, indent=1)
    write_sealed(receipt_of(staging, writer), text + "\n")


def on_receipt(folder: Path, writer: str) -> set[Path]:
    """The folder's receipt, and the files on it that are unchanged."""
    if not is_sealed(receipt := receipt_of(folder, writer)):
        return set()
    return {receipt} | matching(folder, json.loads(receipt.read_bytes())["sha256"])


def not_edited_after(paths: Iterable[Path], last_written: Path) -> set[Path]:
    """Of files that look like outputs without digests, those no newer than ``last_written``."""
    latest = last_written.stat().st_mtime + _WRITTEN_TOGETHER
    return {path for path in paths if path.is_file() and path.stat().st_mtime <= latest}


def check_destination(folder: Path, names: Iterable[str], inputs: Iterable[Path] = ()) -> None:
    """Refuse, before any work, a folder that is read-only, or where an output would do harm."""
    nearest = next(one for one in (folder, *folder.absolute().parents) if one.exists())
    if not nearest.is_dir():
        raise UsageError(f"{folder} is a file, or lies in one. Give --out a folder.")
    try:
        tempfile.TemporaryFile(dir=nearest).close()
    except OSError as error:
        raise UsageError(
            f"Nothing can be written in {nearest} ({error.strerror}). Give --out another folder."
        ) from None
    inputs = [path for path in inputs if path.exists()]
    for target in (folder / name for name in names):
        if target.is_dir() or (target.exists() and any(map(target.samefile, inputs))):
            raise UsageError(f"{target} would be overwritten. Give --out another folder.")


@dataclass
class Update:
    """New outputs on their way to a folder.

    They are written to ``staging``. One that belongs somewhere else is entered in ``elsewhere``,
    by its place. Afterwards ``notes`` says which of the user's files were kept, and where.
    """

    staging: Path
    elsewhere: dict[Path, Path] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


@contextmanager
def updating(
    folder: Path,
    writer: str = "",
    earlier: Callable[[Update], Ours] | None = None,
    *,
    beside: bool = False,
) -> Iterator[Update]:
    """Replace the outputs in ``folder`` once the block has succeeded: all of them, or none.

    A ``writer`` gets a receipt. ``earlier`` says at the last moment which files may be replaced
    or deleted; by default those on that receipt. With ``beside``, work that fails or is killed
    leaves no trace in the folder itself.
    """
    (near := folder.parent if beside else folder).mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=near, prefix=".partial-") as scratch:
        yield (update := Update(Path(scratch).resolve()))
        if writer:
            add_receipt(update.staging, writer)
        ours = earlier(update) if earlier else Ours(on_receipt(folder, writer))
        inside = files_below(update.staging).items()
        staged = {folder / n: new for n, new in inside if new not in update.elsewhere.values()}
        update.notes += put_in_place(staged | update.elsewhere, ours)


def put_in_place(staged: Mapping[Path, Path], ours: Ours) -> list[str]:
    """Move each staged file to its place, and delete the rest of ``ours``: all of that, or none.

    Any other file that is in the way is kept under another name, and what is only presumed ours is
    copied to the cache. Returns sentences that say where.
    """
    changes: dict[Path, Path | None] = dict.fromkeys(sorted(ours.files() - set(staged)))
    changes |= staged
    earlier: dict[Path, Path | None] = {}
    done: list[Path] = []
    notes = []
    try:
        for target, new in changes.items():
            if new and target.is_file() and target.read_bytes() == new.read_bytes():
                continue
            target.parent.mkdir(parents=True, exist_ok=True)
            earlier[target] = None
            if target.is_dir():
                raise IsADirectoryError(0, "it is a folder")
            if os.path.lexists(target):
                is_ours = target in ours.files() and not target.is_symlink()
                earlier[target] = copy = _free_name(target, hidden=is_ours)
                shutil.copy2(target, copy, follow_symlinks=False)
                if not is_ours:
                    notes.append(
                        f"{target} was not as thesis-lib wrote it, and is kept as {copy.name}."
                    )
        if unproven := [path for path in earlier if path in ours.presumed - ours.proven]:
            notes.append(_archive(unproven))
        for target in earlier:
            done.append(target)  # first, so that an interrupt cannot fall between the two
            if new := changes[target]:
                new.replace(target)
            else:
                target.unlink()
    except BaseException as error:
        _undo(earlier, done)
        if not isinstance(error, OSError):
            raise
        raise OutputBlocked(
            f"{target} cannot be replaced ({error.strerror or error}). If another program has it "
            "open, close it and try again. The earlier outputs are as they were."
        ) from error
    for spare in earlier.values():
        if spare and spare.name.startswith(".partial-"):
            spare.unlink()
    return notes


def _archive(paths: list[Path]) -> str:
    prefix = time.strftime("%Y-%m-%d-")
    try:
        (root := cache_root() / "replaced").mkdir(parents=True, exist_ok=True)
        archive = Path(tempfile.mkdtemp(dir=root, prefix=prefix))
    except OSError:  # a classroom's cache may be read-only
        archive = Path(tempfile.mkdtemp(prefix=f"thesis-lib-replaced-{prefix}"))
    common = os.path.commonpath([path.absolute().parent for path in paths])
    for path in paths:
        (copy := archive / path.absolute().relative_to(common)).parent.mkdir(
            parents=True, exist_ok=True
        )
        shutil.copy2(path, copy)
    return f"An earlier version's outputs in {common} were replaced. Copies are in {archive}."


def _free_name(target: Path, hidden: bool) -> Path:
    # Jupyter's copies have had the name "edited" since the first release.
    word = "edited" if target.suffix == ".ipynb" else "kept"
    names = (
        f".partial-{n}-{target.name}" if hidden else f"{target.stem}.{word}-{n}{target.suffix}"
        for n in itertools.count(1)
    )
    return next(path for path in map(target.with_name, names) if not os.path.lexists(path))


def _undo(earlier: Mapping[Path, Path | None], done: Collection[Path]) -> None:
    for target, copy in earlier.items():
        if copy is None:
            if target in done and os.path.lexists(target):
                target.unlink()
        elif target in done and not _is_same(copy, target):
            copy.replace(target)
        else:
            copy.unlink(missing_ok=True)


def _is_same(copy: Path, target: Path) -> bool:
    return target.is_file() and read_if_there(copy) == target.read_bytes()
