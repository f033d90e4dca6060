"""One request for one file, and what went wrong with it."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import requests
from urllib3.exceptions import (
    ConnectTimeoutError,
    InvalidHeader,
    NewConnectionError,
    ReadTimeoutError,
)
from urllib3.util import Retry

from thesis_lib.data.checksums import defect_of, is_web_page
from thesis_lib.data.manifest import DataFile

CONNECT_SECONDS = 4
READ_SECONDS = 20
MOST_TRIES = 7
_WORTH_ANOTHER_TRY = (408, 425, 429)


@dataclass(eq=False)
class Fault(Exception):
    """Why a request failed.

    ``tries`` is how often this fault may happen before the address is given up, and ``wait``
    the seconds that the host asked for. ``connected`` is false where no host was reached.
    """

    reason: str
    tries: int = MOST_TRIES
    wait: float = 0.0
    connected: bool = True


def transfer(file: DataFile, url: str, path: Path, show: Callable[[float], None]) -> None:
    """Write a sound copy of ``file`` to ``path``, or raise a Fault. ``show`` gets the part done."""
    host = urlsplit(url).netloc
    redirects: list[str] = []

    def note_redirect(answer: requests.Response, **_: object) -> None:
        if answer.is_redirect:
            redirects.append(answer.headers["Location"])

    try:
        timeout, hooks = (CONNECT_SECONDS, READ_SECONDS), {"response": note_redirect}
        with _answer(url, timeout=timeout, hooks=hooks) as answer:
            if not answer.ok:
                raise _refusal(host, answer)
            stated = answer.headers.get("Content-Length", "")
            length = int(stated) if stated.isdecimal() else 0
            with path.open("wb") as stream:
                for chunk in answer.iter_content(1 << 16):
                    stream.write(chunk)
                    if max(stream.tell(), length) > file.most_megabytes * 1e6:
                        too_much = f"over {file.most_megabytes:g} MB, far more than the file has"
                        raise Fault(f"{host} sends {too_much}", tries=1)
                    if length:
                        show(min(1.0, stream.tell() / length))
    except (requests.RequestException, ValueError) as error:
        fault = _network_fault(host, error)
        if redirects and not fault.connected:
            fault = Fault(
                f"{host} redirects to {redirects[-1]!a}, which cannot be reached", tries=5
            )
        raise fault from error
    if is_web_page(path):
        raise Fault(
            f"{host} sent a web page in place of the file. If this network has a login page, "
            "sign in with a browser first",
            tries=5,
        )
    if defect := defect_of(file, path):
        raise Fault(f"the file from {host} arrived cut short or damaged: it {defect}")


def _answer(url: str, **options: Any) -> requests.Response:
    # Some archives refuse a library's default name.
    name = {"User-Agent": f"eeg-thesis-companion/{version('eeg-thesis-companion')}"}
    try:
        return requests.get(url, headers=name, stream=True, **options)
    except OSError as error:
        if isinstance(error, requests.RequestException):
            raise
        raise Fault(f"no request can be made ({error})", tries=1) from error  # a missing CA bundle


def _refusal(host: str, answer: requests.Response) -> Fault:
    status = answer.status_code
    try:
        wait = Retry().parse_retry_after(answer.headers.get("Retry-After", "0"))
    except InvalidHeader:
        wait = 0
    reason = f"{host} answered {status} {answer.reason or ''}".strip()
    if status == 511:
        return Fault(f"{reason}. Sign in to this network with a browser first", tries=1)
    may_pass = status >= 500 or status in _WORTH_ANOTHER_TRY
    return Fault(reason, MOST_TRIES, wait) if may_pass else Fault(reason, tries=1)


def _network_fault(host: str, error: Exception) -> Fault:
    cause = error.args[0] if error.args else None
    cause = getattr(cause, "reason", cause)  # requests wraps urllib3's error, at times twice
    if isinstance(error, requests.TooManyRedirects):
        return Fault(f"{host} redirects in a loop, as a network's login page may", tries=5)
    if isinstance(error, ValueError):  # a proxy that needs another package, or a garbled address
        return Fault(f"no request to {host} can be made ({error})", tries=1, connected=False)
    if isinstance(error, requests.exceptions.ProxyError):
        return Fault(f"{host} cannot be reached through the proxy", tries=3, connected=False)
    if isinstance(cause, NewConnectionError):
        return Fault(f"{host} cannot be reached", tries=3, connected=False)
    if isinstance(cause, ConnectTimeoutError):  # the system has already asked several times
        return Fault(f"{host} cannot be reached", tries=1, connected=False)
    if isinstance(cause, ReadTimeoutError):
        return Fault(f"{host} stalled", tries=5)
    if isinstance(error, requests.exceptions.SSLError) and "CERTIFICATE" in str(error).upper():
        return Fault(
            f"the certificate of {host} is not trusted. Sign in to this network, or name its "
            "certificates in REQUESTS_CA_BUNDLE",
            tries=1,
        )
    if isinstance(error, requests.exceptions.ContentDecodingError):
        return Fault(f"the file from {host} arrived damaged")
    return Fault(f"the connection to {host} was cut")
