"""Every method on the same folds and shuffles, on public data or on a user's recording.

``named_methods`` lists the entries, ``Method`` makes a new one, and ``evaluate_files`` goes from
a user's files to a report. The other names are the steps of that, for notebooks.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
