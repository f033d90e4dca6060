"""A public name of this package whose code is above it. Nothing in the library imports this."""

from thesis_lib.book.site import build_report

__all__ = ["build_report"]
