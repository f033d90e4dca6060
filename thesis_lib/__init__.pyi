from .data.loading import load_dataset as load_dataset
from .models.lssvm import LSSVM as LSSVM
from .models.tuned_lssvm import TunedLSSVM as TunedLSSVM
