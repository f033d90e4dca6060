"""Zahmeeth (2009): a workbench of filters, features and classifiers, and searches through it.

``BandPowerKNN`` and ``BandPowerCriticalDistance`` are whole methods. ``make_workbench`` builds any
other combination, and ``Sweep`` scores a whole ``Grid`` of them. ``WorkbenchPanel`` tries one at
a time in a notebook.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
