"""Verified downloads into the user's cache."""

import os
import sys
import tempfile
import zipfile
from pathlib import Path
from urllib.parse import urlsplit

from filelock import FileLock

from thesis_lib.data.checksums import is_intact
from thesis_lib.data.manifest import DataFile
from thesis_lib.errors import DataUnavailable

CONNECT_SECONDS = 3
READ_SECONDS = 60

# A host that did not answer is not asked again by this process.
_unreachable: set[str] = set()


def is_offline() -> bool:
    """Whether ``THESIS_OFFLINE`` forbids the network."""
    return os.environ.get("THESIS_OFFLINE", "").lower() not in ("", "0", "false", "no")


def download(file: DataFile, folder: Path) -> Path:
    """Put a verified copy of ``file`` into ``folder``, in place of any damaged one."""
    target = folder / file.names[0]
    if is_offline() and not target.exists():
        raise DataUnavailable("THESIS_OFFLINE forbids downloading")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(folder / ".lock"):
            if target.exists() and is_intact(file, target):
                return target  # another run fetched it while this one waited
            target.unlink(missing_ok=True)
            if is_offline():
                raise DataUnavailable("THESIS_OFFLINE forbids downloading")
            reasons = []
            for url in file.urls:
                if (reason := _try_address(file, url, target)) is None:
                    return target
                reasons.append(reason)
    except DataUnavailable:
        raise
    except OSError as error:
        raise DataUnavailable(
            f"the cache cannot be written ({error}); set THESIS_CACHE to another folder"
        ) from error
    raise DataUnavailable(", and ".join(reasons))


def _try_address(file: DataFile, url: str, target: Path) -> str | None:
    """Download from one address. Returns why that failed, or None."""
    import pooch
    import requests

    host = urlsplit(url).netloc
    if host in _unreachable:
        return f"{host} cannot be reached"
    print(f"Downloading {target.name} from {host}", file=sys.stderr)
    fetch = pooch.HTTPDownloader(progressbar=True, timeout=(CONNECT_SECONDS, READ_SECONDS))
    with tempfile.TemporaryDirectory(dir=target.parent, prefix=".partial-") as scratch:
        partial = Path(scratch) / target.name
        try:
            fetch(url, str(partial), None)
        except requests.HTTPError as error:
            return f"{host} answered {error.response.status_code}"
        except (requests.ConnectionError, requests.Timeout):
            _unreachable.add(host)
            return f"{host} cannot be reached"
        except requests.RequestException:
            return f"the connection to {host} was cut (try again)"
        if not is_intact(file, partial):
            return f"the file from {host} has the wrong checksum"
        if not _is_of_its_kind(partial):
            return f"{host} sent something other than a {target.suffix} file"
        partial.replace(target)
    return None


def _is_of_its_kind(path: Path) -> bool:
    """Catches a login page served in place of a file that has no published checksum."""
    if path.suffix == ".zip":
        return zipfile.is_zipfile(path)
    with path.open("rb") as stream:
        return not stream.read(256).lstrip().startswith(b"<")
