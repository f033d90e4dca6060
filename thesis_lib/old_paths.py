"""The first release's module paths, which keep working in imports and pickles, with a warning."""

import sys
import warnings
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

MOVED = {
    "data.channels": "decoding.channels",
    "data.clocks": "recordings.clocks",
    "data.combined": "lindig_leon.combined",
    "data.cues": "recordings.cues",
    "data.device_names": "recordings.device_names",
    "data.device_recordings": "recordings.readers.device_files",
    "data.epoching": "decoding.epoching",
    "data.four_tasks": "sherwood.four_tasks",
    "data.markers": "recordings.markers",
    "data.pieces": "siuly.pieces",
    "data.recordings": "recordings.reading",
    "data.scalp_regions": "kalantar.scalp_regions",
    "data.sessions": "recordings.sessions",
    "data.table_recordings": "recordings.tables.reader",
    "data.text_tables": "recordings.tables.text",
    "data.trials": "decoding.trials",
    "evaluation.leaderboard": "leaderboard.scoring",
    "evaluation.q_factor": "sherwood.quality",
    "evaluation.search": "zahmeeth.search",
    "evaluation.table": "reporting.csv_files",
    "features.band_pass": "decoding.filters",
    "features.band_power": "zahmeeth.band_power",
    "features.base": "decoding.features",
    "features.clustering": "siuly.clustering",
    "features.correlation": "siuly.correlation",
    "features.erd": "lindig_leon.erd",
    "features.families": "sherwood.families",
    "features.fourier": "sherwood.fourier",
    "features.joining": "siuly.joining",
    "features.named": "sherwood.channel_features",
    "features.sampling": "siuly.sampling",
    "features.smoothing": "kalantar.smoothing",
    "features.statistics": "siuly.statistics",
    "features.time_courses": "zahmeeth.time_courses",
    "features.wavelets": "sherwood.wavelets",
    "leaderboard.transfer": "transfer.decoder",
    "leaderboard.transfer_source": "transfer.source",
    "models.arm": "lindig_leon.arm",
    "models.baselines": "decoding.yardsticks",
    "models.class_distances": "zahmeeth.class_distances",
    "models.code_ensemble": "sherwood.code_ensemble",
    "models.conventional_csp": "kalantar.selected_csp",
    "models.discriminant": "decoding.discriminant",
    "models.floating": "sherwood.floating",
    "models.gd_bci": "kalantar.gd_bci",
    "models.gdr_bci": "kalantar.gdr_bci",
    "models.gram_svm": "decoding.gram_svm",
    "models.kernels": "siuly.kernels",
    "models.limb_names": "lindig_leon.multilabel",
    "models.logistic": "siuly.logistic",
    "models.lssvm": "siuly.lssvm",
    "models.mdrm": "lindig_leon.mdrm",
    "models.multilabel": "lindig_leon.multilabel",
    "models.neighbour_votes": "zahmeeth.neighbour_votes",
    "models.nested_svm": "lindig_leon.nested_svm",
    "models.progressive": "kalantar.progressive",
    "models.schemes": "lindig_leon.schemes",
    "models.selected_csp": "kalantar.selected_csp",
    "models.subset_scores": "sherwood.subset_scores",
    "models.trimming": "kalantar.trimming",
    "models.tuned_lssvm": "siuly.tuned_lssvm",
    "models.two_class": "kalantar.two_class",
    "models.workbench": "zahmeeth.workbench",
    "models.workbench_batch": "zahmeeth.workbench_batch",
    "models.workbench_methods": "zahmeeth.workbench_methods",
    "models.workbench_sweep": "zahmeeth.workbench_sweep",
    "reporting.arm_views": "lindig_leon.arm_views",
    "reporting.correlogram_plots": "siuly.plots",
    "reporting.degeneracy_plots": "sherwood.plots",
    "reporting.graph_plots": "kalantar.plots",
    "reporting.imagery_plots": "lindig_leon.plots",
    "reporting.leaderboard_plots": "leaderboard.plots",
    "reporting.recording_report": "leaderboard.recording_report",
    "reporting.thesis_ledger": "reporting.theses",
    "running.cli": "cli.program",
    "running.course_command": "cli.course",
    "running.evaluate_command": "cli.evaluate",
    "running.methods": "leaderboard.methods",
    "running.own_recordings": "leaderboard.own_recordings",
    "running.sweep_command": "cli.sweep",
    "running.sweep_progress": "zahmeeth.scripts.progress",
    "running.sweep_run": "zahmeeth.scripts.run",
    "running.sweep_script": "zahmeeth.scripts.script",
    "running.sweep_text": "zahmeeth.scripts.text",
    "spatial.covariance": "decoding.covariance",
    "spatial.csp": "decoding.csp",
    "spatial.csp_filter_bank": "lindig_leon.csp_filter_bank",
    "spatial.csp_joint": "lindig_leon.csp_joint",
    "spatial.graphs": "kalantar.graphs",
    "spatial.laplacian": "sherwood.spatial",
    "spatial.low_rank": "kalantar.low_rank",
    "spatial.projection": "sherwood.spatial",
}
# These packages were shared out, and live on only as the first part of old paths.
_EMPTIED = ("features", "models", "spatial")


class _Redirect:
    """An import hook that answers an old path with the very module at the new one."""

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        package, _, old = name.partition(".")
        if package != __package__ or not (old in MOVED or old in _EMPTIED):
            return None
        return ModuleSpec(name, self, is_package=old in _EMPTIED)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        if (new := MOVED.get(module.__name__.partition(".")[2])) is None:
            return
        face = f"{__package__}.{new.partition('.')[0]}"
        warnings.warn(
            f"{module.__name__} has moved to {__package__}.{new}. "
            f"Write `from {face} import ...`, or import from that module what the package lacks.",
            DeprecationWarning,
            stacklevel=2,  # Python skips its own import machinery, and so names the user's line
        )
        sys.modules[module.__name__] = import_module(f"{__package__}.{new}")


def install() -> None:
    """Put the hook first, so that it wins over any folder that an earlier version left behind."""
    if not any(isinstance(finder, _Redirect) for finder in sys.meta_path):
        sys.meta_path.insert(0, _Redirect())
