"""``thesis-lib new``, and what ``all`` and ``verify`` do with a paper's folder."""

import argparse
import shlex
import shutil
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from thesis_lib import locations, ownership, papers
from thesis_lib.cli.options import given_reading_options, people
from thesis_lib.errors import UsageError
from thesis_lib.running.notebooks import Notebook, all_notebooks, find_notebook, notebooks_in


def add_parser(commands: Any) -> None:
    """Add ``new`` to argparse's sub-parsers."""
    parser = commands.add_parser(
        "new",
        help="start a companion to a paper of your choice",
        description="Write a small companion that works at once: a notebook, a claim with its "
        "test, and a published table. `thesis-lib all DIR` then runs it.",
    )
    parser.add_argument("folder", type=Path, metavar="DIR", help="where to write it")
    parser.set_defaults(command=_new)


def _new(options: argparse.Namespace) -> bool:
    folder = options.folder.expanduser()
    files = ownership.files_below(locations.STARTER)
    names = [name for name in files if name.endswith((".py", ".yaml", ".csv"))]
    if folder.exists() and not folder.is_dir():
        raise UsageError(f"{folder} is a file. Name a new folder.")
    if taken := [
        name for name in names if (folder / name).exists() or (folder / name).is_symlink()
    ]:
        raise UsageError(f"{folder / taken[0]} is already there. Name a new folder.")
    for name in names:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(files[name], folder / name)
    print(f"Wrote {', '.join(names)} to {folder}. Run it, and then make it your own:")
    print(f"    thesis-lib all {shlex.quote(str(folder))}")
    print(f"The guide is {locations.DOCS / 'your-paper.md'}")
    return True


def folder_named(typed: Sequence[str]) -> Path | None:
    """The user's paper among a command's arguments, if there is one."""
    folders = [Path(one).expanduser().resolve() for one in typed]
    own = [folder for folder in folders if papers.is_paper(folder) and not papers.is_ours(folder)]
    if own and len(folders) > 1:
        raise UsageError("A paper of your own is run by itself. Name its folder alone.")
    return own[0] if own else None


def chapters_of(typed: str) -> list[Notebook]:
    """The notebook of this name, or those of the thesis of ours in this folder."""
    if papers.is_paper(folder := Path(typed).expanduser()):
        from thesis_lib.reporting.claims import notebooks_of

        return [one for one in all_notebooks() if one.name in notebooks_of(folder)]
    try:
        return [find_notebook(typed)]
    except UsageError:
        if folder.is_dir():
            raise UsageError(
                f"{folder} holds no {papers.DESCRIPTION}. Name the folder of a paper, or start "
                "one with `thesis-lib new DIR`."
            ) from None
        raise


def run(folder: Path, options: argparse.Namespace) -> bool:
    """``thesis-lib all DIR``."""
    from thesis_lib.book.paper import build_paper_report
    from thesis_lib.book.site import check_site
    from thesis_lib.running.paper import checked_paper, run_paper

    paper, out = checked_paper(folder), _out(folder, options)
    check_site(out, is_ours=False)
    dataset = options.dataset or notebooks_in(folder)[0].usual_dataset
    try:
        subjects = None if options.subjects is None else people(options.subjects)
    except argparse.ArgumentTypeError as error:
        raise UsageError(f"--subjects: {error}.") from None
    given = {"dataset": options.dataset, "subjects": subjects, "size": options.size}
    succeeded = run_paper(folder, given, given_reading_options(options, dataset), out, options.jobs)
    print(f"The book is {build_paper_report(paper, out)}")
    return succeeded


def verify(folder: Path, options: argparse.Namespace) -> bool:
    """``thesis-lib verify DIR``."""
    from thesis_lib.running.paper import checked_paper, verify_paper

    return verify_paper(checked_paper(folder), _out(folder, options), options.dataset, options.jobs)


def _out(folder: Path, options: argparse.Namespace) -> Path:
    out: Path = (options.out or folder / "figures").expanduser()
    if out.resolve() == folder or out.resolve().is_relative_to(locations.FIGURES.resolve()):
        raise UsageError(f"{out} holds other files than its results. Give --out another folder.")
    return out
