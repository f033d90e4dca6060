"""When an estimator's quicker way to do many fits may stand for its own methods."""

from typing import Any


def is_ours(estimator: Any) -> bool:
    """Whether its class is the library's own, and not a subclass that may behave otherwise."""
    return type(estimator).__module__.startswith("thesis_lib.")


def has_short_cut(estimator: Any, name: str) -> bool:
    """Whether it has this method, and the method was written for its very class.

    A short cut bypasses ``fit`` and ``predict``, so an inherited one would give the parent's
    answers. The tests hold each of the library's own classes to the short cut that it inherits.
    """
    return name in vars(type(estimator)) or (is_ours(estimator) and hasattr(estimator, name))
