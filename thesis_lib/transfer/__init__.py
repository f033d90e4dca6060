"""Our own decoder of the two hands, which learns from other people and needs no labels."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
