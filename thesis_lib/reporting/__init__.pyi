from .claims import read_claims as read_claims
from .csv_files import read_scores as read_scores
from .exercises import check_answer as check_answer
from .plots import plot_signals as plot_signals
from .results import Results as Results
from .results import say as say
from .style import COLOURS as COLOURS
from .style import LABELS as LABELS
