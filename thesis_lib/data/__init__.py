"""The public data sets and the simulator: the manifest, downloads, readers and ``Trials``."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
