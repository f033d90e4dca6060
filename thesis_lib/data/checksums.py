"""Digests of data files, and whether a file is the one that the manifest describes."""

import contextlib
import hashlib
import struct
import zipfile
from functools import cache
from pathlib import Path

from thesis_lib.data.manifest import DataFile
from thesis_lib.errors import DataError
from thesis_lib.ownership import sha256_of_file


def sha256_of(path: Path) -> str:
    """The file's SHA-256, computed once for as long as the file is unchanged."""
    status = path.stat()
    return _sha256(path, status.st_size, status.st_mtime_ns, status.st_ctime_ns, status.st_ino)


@cache
def _sha256(path: Path, *identity: int) -> str:
    return sha256_of_file(path)


def values_sha256_of(path: Path) -> str | None:
    """The SHA-256 of the numbers below a header line, whatever their spacing; None if not such."""
    try:
        _, *rows = path.read_text(encoding="utf-8-sig").strip().splitlines()
        values = [float(word) for row in rows for word in row.split()]
    except ValueError:
        return None
    return hashlib.sha256(struct.pack(f"<{len(values)}d", *values)).hexdigest()


def is_intact(file: DataFile, path: Path) -> bool:
    """False where a checksum is known for this form of the file and does not match."""
    if path.suffix.lower() != Path(file.names[0]).suffix.lower():
        return True
    if file.values_sha256:
        return values_sha256_of(path) == file.values_sha256
    return file.sha256 is None or sha256_of(path) == file.sha256


def is_web_page(path: Path) -> bool:
    """Whether the file starts with markup, in any encoding. None of our data formats does."""
    with path.open("rb") as stream:
        return stream.read(4096).lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"<")


def defect_of(file: DataFile, path: Path) -> str | None:
    """What is wrong with a downloaded file, as the end of a sentence; None if nothing is.

    A file with no published checksum is parsed.
    """
    if file.sha256 or file.values_sha256:
        return None if is_intact(file, path) else "fails its checksum"
    if is_web_page(path):
        return "is a web page"
    if not path.stat().st_size:
        return "is empty"
    return None if _parses(path) else f"cannot be read as a {path.suffix} file"


def cached_defect_of(file: DataFile, path: Path) -> str | None:
    """As ``defect_of``, but a note beside the file spares later runs from parsing it again."""
    if file.sha256 or file.values_sha256:
        return defect_of(file, path)
    status, note = path.stat(), path.with_name(f".{path.name}.parsed")
    identity = f"{status.st_size} {status.st_mtime_ns} {status.st_ctime_ns}".encode()
    if note.is_file() and note.read_bytes() == identity:
        return None
    if (defect := defect_of(file, path)) is None:
        with contextlib.suppress(OSError):  # a classroom's cache may be read-only
            note.write_bytes(identity)
    return defect


def _parses(path: Path) -> bool:
    from thesis_lib.data.files import read_mat, reading

    try:
        with reading(path):
            if path.suffix.lower() == ".zip":
                with zipfile.ZipFile(path) as archive:
                    return bool(archive.namelist()) and archive.testzip() is None
            if path.suffix.lower() == ".mat":
                from scipy.io import whosmat

                return bool(read_mat(path, [name for name, *_ in whosmat(path)]))
    except DataError:
        return False
    return True


def digest(file: DataFile, path: Path) -> str:
    """What identifies the data read from ``path``."""
    if file.values_sha256:
        return file.values_sha256
    if path.suffix.lower() == ".txt":
        # One text file stands for an unpacked archive: the others of its set lie beside it.
        members = sorted(path.parent.glob(f"{path.name[0]}*"))
        digests = "".join(sha256_of(member) for member in members if member.is_file())
        return hashlib.sha256(digests.encode()).hexdigest()
    return sha256_of(path)
