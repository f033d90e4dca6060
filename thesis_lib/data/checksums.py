"""Digests of data files, and whether a file is the one that the manifest describes."""

import hashlib
import struct
from functools import cache
from pathlib import Path

from thesis_lib.data.manifest import DataFile


def sha256_of(path: Path) -> str:
    """The file's SHA-256, computed once for as long as the file is unchanged."""
    status = path.stat()
    return _sha256(path, status.st_size, status.st_mtime_ns, status.st_ctime_ns, status.st_ino)


@cache
def _sha256(path: Path, *identity: int) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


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
