"""Many people's recordings, without holding them all in memory."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any


class OnDemand(Mapping[Any, Any]):
    """A mapping from each subject to ``load(subject)``, read when it is asked for.

    Only the first ``keep`` subjects stay in memory. Loops visit people in order, so keeping the
    latest instead would read everyone again in each loop.
    """

    def __init__(self, load: Callable[[Any], Any], subjects: Iterable[Any], keep: int = 10) -> None:
        self._load, self._subjects, self._keep = load, list(subjects), keep
        self._kept: dict[Any, Any] = {}

    def __getitem__(self, subject: Any) -> Any:
        if subject not in self._subjects:
            raise KeyError(subject)
        if subject in self._kept:
            return self._kept[subject]
        loaded = self._load(subject)
        if subject in self._subjects[: self._keep]:
            self._kept[subject] = loaded
        return loaded

    def __iter__(self) -> Iterator[Any]:
        return iter(self._subjects)

    def __len__(self) -> int:
        return len(self._subjects)

    def __getstate__(self) -> dict[str, Any]:
        """A worker reads what it needs, so the recordings are not sent to it."""
        return vars(self) | {"_kept": {}}
