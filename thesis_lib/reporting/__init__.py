"""A notebook's record of its results, the tables made from it, and the plot style."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
