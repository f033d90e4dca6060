"""MOABB's motor-imagery data sets, loaded with none of its side effects."""

import os
import socket
import tempfile
import threading
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, nullcontext
from difflib import get_close_matches
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any
from unittest.mock import patch

import mne
import numpy as np

from thesis_lib.data.download import is_offline
from thesis_lib.data.groups import Group, Runs
from thesis_lib.data.manifest import MOABB
from thesis_lib.decoding.channels import standard_name
from thesis_lib.errors import DataError, DataUnavailable

# Without a seed it would make other noise for each call.
_SETTINGS = {"FakeDataset": {"event_list": ("left_hand", "right_hand"), "seed": 0}}


class MoabbSet(Group):
    """``name`` is ``moabb:`` and the name of a class in ``moabb.datasets``."""

    takes = ("events", "channels", "window")

    def everyone(self) -> list[Any]:
        """By MOABB's numbers."""
        return [int(one) for one in moabb_dataset(self.name).subject_list]

    def stamp(self, person: Any) -> Any:
        """Its files are published, and only its way of reading them changes."""
        return version("moabb")

    def labels(self) -> list[str]:
        """Those of the first person, since the others may be a long download."""
        return self.common(self.everyone()[:1]).labels()

    def _read(self, person: Any) -> Runs:
        dataset = moabb_dataset(self.name)
        try:
            with _contained(), _without_its_mirror(dataset) if is_offline() else nullcontext():
                # Its paradigms would filter. This moves each mark to the cue, by `interval`.
                sessions = dataset.get_data([person])[person]
        except Exception as error:  # each of its loaders fails in a way of its own
            cause = "THESIS_OFFLINE forbids downloading" if is_offline() else "it failed"
            raise DataUnavailable(
                f"MOABB could not load subject {person} of {self.name}, and {cause} "
                f"({type(error).__name__}: {str(error)[:200]}). Try again with a network, or put "
                "the files where MOABB looks for them, under $MNE_DATA."
            ) from error
        found = [(name, raw) for name, runs in sessions.items() for raw in runs.values()]
        raws = [raw.load_data(verbose="error") for _, raw in found]
        for raw in raws:
            _restore_first_cue(raw.rename_channels(standard_name, verbose="error"), dataset)
        # Its runs' numbers start again in each session.
        return self._of_raws(raws, [*range(1, len(raws) + 1)], [str(name) for name, _ in found])


def _without_its_mirror(dataset: Any) -> Any:
    """MOABB asks a mirror even for files that it has, and offline retries for 20 s a person."""
    return patch.object(dataset, "_prefetch_nemar_sourcedata", create=True)


def _restore_first_cue(raw: mne.io.BaseRaw, dataset: Any) -> None:
    """MOABB loses a mark that lies on a run's first sample, as PhysioNet's first rest does."""
    if not len(stim := mne.pick_types(raw.info, stim=True)):
        return
    (first, second), (start, stop) = raw.get_data(stim, stop=2)[0], dataset.interval
    onset = raw.first_time + start
    if start >= 0 and not second and not np.isclose(raw.annotations.onset, onset).any():
        for name in (name for name, code in dataset.event_id.items() if first in np.ravel(code)):
            raw.annotations.append(onset, stop - start, name)


@cache
def moabb_dataset(name: str) -> Any:
    """MOABB's own object for ``moabb:NAME``."""
    wanted = name.removeprefix(MOABB)
    with _contained():
        try:
            from moabb import datasets
            from moabb.datasets.fake import FakeDataset
        except ImportError:
            raise DataUnavailable(
                f"{name} needs MOABB. Install it with: python -m pip install moabb"
            ) from None
        known = {key: one for key, one in vars(datasets).items() if hasattr(one, "get_data")}
        if wanted not in (known := known | {"FakeDataset": FakeDataset}):
            close = ", ".join(get_close_matches(wanted, known, cutoff=0.4)) or "BNCI2014_001"
            raise DataError(f"MOABB has no data set {wanted!r}. Give a name such as {close}.")
        dataset = known[wanted](**_SETTINGS.get(wanted, {}))
    if dataset.paradigm != "imagery":
        raise DataError(f"{name} is of the paradigm {dataset.paradigm}. Choose one of imagery.")
    return dataset


@contextmanager
def _contained() -> Iterator[None]:
    """Within this, MOABB heeds ``THESIS_OFFLINE``, checks certificates, and saves no setting."""
    from requests.adapters import HTTPAdapter

    send, others = HTTPAdapter.send, set(threading.enumerate()) - {threading.current_thread()}

    def verified(adapter: Any, request: Any, **options: Any) -> Any:
        options["verify"] = options.get("verify") or True
        return send(adapter, request, **options)

    def refusing(original: Any) -> Any:
        def refuse(*given: Any, **named: Any) -> Any:
            if threading.current_thread() in others:  # such as a Dask worker's own
                return original(*given, **named)
            raise PermissionError("THESIS_OFFLINE forbids downloading")

        return refuse

    saved = {key: one for key, one in mne.get_config().items() if isinstance(one, str)}
    settings = {"MNE_DATA": str(Path.home() / "mne_data")} | saved
    with ExitStack() as stack:
        stack.callback(np.random.set_state, np.random.get_state())  # noqa: NPY002
        settings["_MNE_FAKE_HOME_DIR"] = stack.enter_context(tempfile.TemporaryDirectory())
        Path(settings["MNE_DATA"]).expanduser().mkdir(parents=True, exist_ok=True)
        stack.enter_context(patch.dict(os.environ, settings))
        stack.enter_context(patch.object(HTTPAdapter, "send", verified))
        for owner, name in [(socket, "getaddrinfo"), (socket.socket, "connect")] * is_offline():
            stack.enter_context(patch.object(owner, name, refusing(getattr(owner, name))))
        stack.enter_context(warnings.catch_warnings(action="ignore"))
        stack.enter_context(mne.use_log_level("error"))
        yield
