"""Methods from five EEG theses, as scikit-learn estimators, and the data to run them on."""

import lazy_loader

from thesis_lib import old_paths

old_paths.install()

# The public names are listed in __init__.pyi. Loading them on first use keeps the command quick.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
