"""Kalantar (2018): graphs of electrodes, learning while in use, and trimming each trial's start.

``GDBCI``, ``GDRBCI``, ``ProgressiveFilter`` and ``TrimmedCSP`` are the whole methods. The other
names are their parts.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
