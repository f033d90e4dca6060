"""Finished pieces of a study on disk, each under a digest of all that it depends on."""

import hashlib
import json
import sys
import sysconfig
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any

import cloudpickle
import joblib

from thesis_lib import locations
from thesis_lib.evaluation.methods import Method

FOLDER = ".study-progress"

_LIBRARIES = ("numpy", "scipy", "scikit-learn", "mne", "pyriemann")


class Store:
    """Plain values by a key of plain values. With no folder they last as long as the store."""

    def __init__(self, folder: Path | None, *packages: str) -> None:
        """What is kept holds until the code of these ``packages`` changes."""
        self._folder, self._held = folder, dict[str, Any]()
        self._code = [locations.library_digest(*packages), *map(version, _LIBRARIES)]

    def get(self, key: Any) -> Any:
        """None for what was never put, or has been damaged."""
        if (name := self._name(key)) not in self._held and self._folder:
            with suppress(OSError, ValueError):
                digest, _, text = (self._folder / name).read_bytes().partition(b"\n")
                if digest.decode() == hashlib.sha256(text).hexdigest():
                    self._held[name] = json.loads(text)
        return self._held.get(name)

    def put(self, key: Any, value: Any, is_lasting: bool = True) -> None:
        """A reason for a failure is not kept on disk, since the fault may pass."""
        self._held[name := self._name(key)] = value
        if self._folder and is_lasting and not isinstance(value, str):
            self._folder.mkdir(parents=True, exist_ok=True)
            text = json.dumps(value).encode()
            (self._folder / name).write_bytes(
                hashlib.sha256(text).hexdigest().encode() + b"\n" + text
            )

    def _name(self, key: Any) -> str:
        return hashlib.sha256(json.dumps([self._code, key]).encode()).hexdigest()[:32]


def digest_of(method: Method) -> str:
    """Changes with the method's settings, and with the user's own files that its steps are from."""
    steps = [method.classifier, method.features, method.unsupervised]
    for step in steps[:]:
        steps += step.get_params().values() if hasattr(step, "get_params") else []
    homes = {getattr(step, "__module__", "") for step in steps} | {
        base.__module__ for step in steps for base in type(step).__mro__
    }
    ours = [locations.PACKAGE, *(Path(sysconfig.get_path(key)) for key in ("stdlib", "purelib"))]
    files = [
        Path(file)
        for home in sorted(map(str, homes))
        if (file := getattr(sys.modules.get(home), "__file__", None))
    ]
    code = [
        one.read_bytes()
        for one in files
        if one.is_file() and not any(map(one.is_relative_to, ours))
    ]
    try:
        if "__main__" not in homes:
            return str(joblib.hash([method, code]))
    except Exception:  # a lambda, which only cloudpickle can write
        pass
    return hashlib.sha256(cloudpickle.dumps([method, code])).hexdigest()
