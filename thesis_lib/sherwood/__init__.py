"""Sherwood (2011): eight feature families, coded ensembles, and a search guided by the Q-factor.

``WaveletSVM``, ``SVMEnsemble`` and ``QFactorWrapper`` are the whole methods. The other names are
their parts, the thesis's measures, and its four tasks.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
