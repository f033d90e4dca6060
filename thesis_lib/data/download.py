"""Verified downloads into the user's cache, tried again until they succeed or plainly will not."""

import contextlib
import os
import shutil
import sys
import tempfile
import threading
import time
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from multiprocessing.pool import ThreadPool
from pathlib import Path
from typing import TYPE_CHECKING, Self
from urllib.parse import urlsplit

from filelock import FileLock, Timeout
from tqdm import tqdm

from thesis_lib.data.checksums import cached_defect_of
from thesis_lib.data.manifest import DataFile
from thesis_lib.errors import DataUnavailable

if TYPE_CHECKING:  # importing requests would slow a `make all` that has nothing to do
    from thesis_lib.data.request import Fault

FIRST_PAUSE = 0.25  # seconds; it doubles after each try
LONGEST_WAIT = 300
AT_ONCE = 4  # files
# After so many files in a row have failed at a host, each further file gets one try, then none.
_FAILURES_BEFORE_HASTE, _FAILURES_BEFORE_STOP = 2, 10


class DownloadFailed(DataUnavailable):
    """The network was there, and the file still did not arrive."""


def is_offline() -> bool:
    """Whether ``THESIS_OFFLINE`` forbids the network."""
    return os.environ.get("THESIS_OFFLINE", "").lower() not in ("", "0", "false", "no")


@dataclass
class _Host:
    """What a batch has learnt of one host. ``given_up`` is the reason to ask it no more."""

    has_connected: bool = False
    failures_in_a_row: int = 0
    not_before: float = 0.0
    given_up: str = ""

    def note(self, fault: "Fault", n_times: int, is_last_round: bool) -> bool:
        """Take in a fault that a file has met ``n_times``. Returns whether to ask again."""
        self.has_connected |= fault.connected
        self.not_before = time.monotonic() + fault.wait
        if fault.wait > LONGEST_WAIT:
            self.given_up = f"{fault.reason}, and asks for a wait of {fault.wait / 60:.0f} minutes"
            return False
        may_come_back = self.has_connected and not fault.connected
        has_tries_left = (n_times < fault.tries or may_come_back) and not is_last_round
        if has_tries_left and self.failures_in_a_row < _FAILURES_BEFORE_HASTE:
            return True
        self.failures_in_a_row += fault.tries > 1 or may_come_back  # a missing file does not count
        if self.failures_in_a_row >= _FAILURES_BEFORE_STOP or not self.has_connected:
            self.given_up = fault.reason
        return False


class Downloads:
    """A batch of ``n_files`` downloads with one progress bar.

    What it learns of a host lasts for this batch alone, so a later call asks again.
    """

    def __init__(self, n_files: int) -> None:
        self._n_files, self._n_done, self._n_arrived, self._n_retries = n_files, 0, 0, 0
        self._hosts: defaultdict[str, _Host] = defaultdict(_Host)
        self._parts: dict[DataFile, float] = {}  # how much of each file has been dealt with
        self._counting = threading.Lock()
        self._has_waited = self._has_said_why = self._has_ended = False
        self._is_silent = not n_files or is_offline()
        in_jupyter = type(sys.stderr).__module__.startswith("ipykernel")
        self._has_bar = sys.stderr.isatty() or in_jupyter

    def __enter__(self) -> Self:
        self._say(f"Downloading {self._n_files} data file{'s' * (self._n_files != 1)}")
        self._bar = tqdm(
            total=self._n_files,
            bar_format="{percentage:3.0f}%|{bar}| {n:.1f} of {total} files [{elapsed}<{remaining}]",
            leave=False,
            miniters=0,
            **({"disable": True} if self._is_silent or not self._has_bar else {}),
        )
        return self

    def __exit__(self, *_: object) -> None:
        self._has_ended = True
        self._bar.close()
        retries = f", with {self._n_retries} repeated requests" if self._n_retries > 1 else ""
        self._say(f"Downloaded {self._n_arrived} of {self._n_files}{retries}")

    def get_all(self, files: Sequence[DataFile], folder: Path) -> list[Path | DataUnavailable]:
        """Put a verified copy of each file into ``folder``. Gives its path, or why it has none."""
        if is_offline():
            return [DataUnavailable("THESIS_OFFLINE forbids downloading")] * len(files)
        waiting, outcomes = list(files), list[Path | DataUnavailable]()
        try:
            folder.mkdir(parents=True, exist_ok=True)
            with self._locked(folder):
                # One at a time until a file has come, so that a failing host is not crowded.
                while waiting and not (outcomes and isinstance(outcomes[-1], Path)):
                    outcomes.append(self._get(waiting.pop(0), folder))
                with ThreadPool(AT_ONCE) as pool:  # unlike an executor, it lets Ctrl-C through
                    return outcomes + pool.map(lambda one: self._get(one, folder), waiting, 1)
        except OSError as error:
            return [_unwritable(error)] * len(files)

    def _get(self, file: DataFile, folder: Path) -> Path | DataUnavailable:
        target, has_arrived = folder / file.names[0], False
        try:
            target.parent.mkdir(parents=True, exist_ok=True)
            # Another run may have fetched it while this one waited.
            if not target.exists() or cached_defect_of(file, target):
                self._replace(file, target)
            has_arrived = True
            return target
        except DataUnavailable as error:
            return error
        except OSError as error:
            return _unwritable(error)
        finally:
            self._count(file, has_arrived)

    def _replace(self, file: DataFile, target: Path) -> None:
        with tempfile.TemporaryDirectory(dir=target.parent, prefix=".partial-") as scratch:
            self._try_addresses(file, partial := Path(scratch, target.name))
            partial.replace(target)

    def _try_addresses(self, file: DataFile, partial: Path) -> None:
        """Ask each address in turn, round after round, with a longer pause after each round."""
        from thesis_lib.data.request import MOST_TRIES, Fault, transfer

        hosts = {url: self._hosts[urlsplit(url).netloc] for url in file.urls}
        reasons = dict.fromkeys(file.urls, "")
        waiting, seen = list(file.urls), Counter[tuple[str, str]]()
        for n_round in range(MOST_TRIES):
            if n_round and waiting:
                time.sleep(FIRST_PAUSE * 2 ** (n_round - 1))
            asked, waiting = waiting, []
            for url in (url for url in asked if not hosts[url].given_up):
                self._n_retries += bool(n_round)
                self._wait_as_asked(host := hosts[url])
                try:
                    transfer(file, url, partial, lambda part: self._show(file, part))
                except Fault as fault:
                    reasons[url] = fault.reason
                    if fault.connected and fault.tries > 1 and not self._has_said_why:
                        self._has_said_why = True
                        self._say(f"Trying again: {fault.reason}")
                    seen[url, fault.reason] += 1
                    if host.note(fault, seen[url, fault.reason], n_round == MOST_TRIES - 1):
                        waiting.append(url)
                else:
                    host.has_connected, host.failures_in_a_row = True, 0
                    return
        was_online = any(host.has_connected for host in hosts.values())
        causes = ", and ".join(dict.fromkeys(hosts[url].given_up or reasons[url] for url in hosts))
        raise (DownloadFailed if was_online else DataUnavailable)(causes)

    def _wait_as_asked(self, host: _Host) -> None:
        if (seconds := host.not_before - time.monotonic()) > 5:
            self._say(f"The server is busy, and asks for a wait of {seconds:.0f} s")
        if seconds > 0:
            time.sleep(seconds)

    @contextlib.contextmanager
    def _locked(self, folder: Path) -> Iterator[None]:
        lock = FileLock(folder / ".lock")
        try:
            lock.acquire(timeout=0)
        except Timeout:
            if not self._has_waited:
                tqdm.write(f"Waiting for another run that is downloading to {folder}", sys.stderr)
            self._has_waited = True
            lock.acquire()
        try:
            _remove_partials(folder)
            yield
        finally:
            _remove_partials(folder)
            lock.release()

    def _show(self, file: DataFile, part: float) -> None:
        if self._has_ended:  # in a thread that an interrupt has left behind
            raise DataUnavailable("the download was interrupted")
        with self._counting:
            self._parts[file] = part
            self._bar.update(max(0, sum(self._parts.values()) - self._bar.n))

    def _count(self, file: DataFile, has_arrived: bool) -> None:
        self._show(file, 1)
        with self._counting:
            self._n_done, self._n_arrived = self._n_done + 1, self._n_arrived + has_arrived
            is_a_quarter = self._n_files >= 20 and self._n_done % (self._n_files // 4 + 1) == 0
            if is_a_quarter and self._n_arrived and not self._has_bar:
                self._say(f"  {self._n_arrived} of {self._n_files} are here")

    def _say(self, line: str) -> None:
        if not self._is_silent:
            tqdm.write(line, sys.stderr)


def download(file: DataFile, folder: Path) -> Path:
    """Put a verified copy of one file into ``folder``, in place of any damaged one."""
    with Downloads(1) as downloads:
        (outcome,) = downloads.get_all([file], folder)
    if isinstance(outcome, DataUnavailable):
        raise outcome
    return outcome


def _unwritable(error: OSError) -> DownloadFailed:
    return DownloadFailed(
        f"the cache cannot be written ({error}); set THESIS_CACHE to another folder"
    )


def tidy(folder: Path) -> None:
    """Remove what a killed download left in ``folder``, unless a download is under way there."""
    if any(folder.rglob(".partial-*")):
        with contextlib.suppress(OSError), FileLock(folder / ".lock", timeout=0):
            _remove_partials(folder)


def _remove_partials(folder: Path) -> None:
    for scratch in list(folder.rglob(".partial-*")):
        shutil.rmtree(scratch, ignore_errors=True)
