"""Siuly (2012): statistics of signals and of their cross-correlograms, classified by an LS-SVM.

``SRSLSSVM``, ``CTLSSVM``, ``CCLR``, ``CCKLR`` and ``CCLSSVM`` are the whole methods. The other
names are their parts, and the thesis's own way of joining trials into signals.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
