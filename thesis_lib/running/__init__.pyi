from .batch import run_all as run_all
from .notebooks import all_notebooks as all_notebooks
from .notebooks import find_notebook as find_notebook
from .released import build_report as build_report
