"""Lindig-León (2017): combined motor imagery decoded limb by limb, and a robotic arm.

The three multilabel schemes, ``CSPMDRM``, ``ACSPLDA`` and ``FBCSPLDA`` are the whole methods.
``combined`` loads recordings in the thesis's form, ``erd`` measures how their rhythms weaken, and
``plots`` draws them. ``claim_tests`` has the test of each claim.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
