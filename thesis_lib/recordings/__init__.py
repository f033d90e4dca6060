"""A user's files: ``read_recording`` reads one, and ``read_trials`` or ``read_session`` several."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
