"""Remembering the results of costly functions of arrays, within a budget of memory."""

import hashlib
import threading
from collections.abc import Callable, Hashable
from functools import wraps
from typing import Any

import numpy as np

Function = Callable[..., np.ndarray]


def remembered(megabytes: float) -> Callable[[Function], Function]:
    """Like ``lru_cache``, for a function whose arguments are numbers or arrays of numbers.

    An array is known by its values, so changing it in place is safe. Each caller gets a copy of
    the result.
    """

    def decorate(function: Function) -> Function:
        kept: dict[Hashable, np.ndarray] = {}
        lock = threading.Lock()

        @wraps(function)
        def recall(*arguments: Any, **named: Any) -> np.ndarray:
            key = (*map(_key_of, arguments), *((n, _key_of(one)) for n, one in named.items()))
            if (result := kept.get(key)) is None:
                result = function(*arguments, **named)
            with lock:
                kept.pop(key, None)
                kept[key] = result
                while sum(one.nbytes for one in kept.values()) > 1e6 * megabytes:
                    del kept[next(iter(kept))]
            return result.copy()

        return recall

    return decorate


def _key_of(argument: Any) -> Hashable:
    values = np.asarray(argument, order="C")
    if values.dtype.hasobject:
        raise TypeError(f"Only numbers and arrays of numbers can be remembered; got {argument!r}.")
    return values.shape, values.dtype.str, hashlib.sha256(values.data).digest()
