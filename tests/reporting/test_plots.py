import io
from importlib import import_module
from inspect import isfunction

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure
from PIL import Image

from thesis_lib.evaluation.scores import Score
from thesis_lib.leaderboard import plot_ranking
from thesis_lib.locations import PACKAGE
from thesis_lib.reporting.plots import plot_protocols, plot_shuffles
from thesis_lib.reporting.results import Results
from thesis_lib.reporting.style import to_png
from thesis_lib.reporting.tables import side_by_side


def words_of(results, rows, **options):
    figure = plot_protocols(side_by_side(results.scores(), rows), 50, **options)
    plt.close(figure)
    ticks = [label.get_text() for label in figure.axes[0].get_yticklabels()]
    return figure.get_suptitle(), ticks, figure.get_supxlabel()


def test_the_title_gives_the_mean_beside_its_shuffled_level():
    results = Results("simulated")
    for subject, value in ((1, 80), (2, 100)):
        results.add(Score(value, null=np.array([91, 93])), protocol="thesis", subject=subject)
        results.add(value - 30, protocol="held_out", subject=subject)
    results.add_means()
    title, ticks, _ = words_of(results, ["subject"])
    assert title.splitlines() == [
        "Thesis protocol: 90% on average, against 92% with shuffled labels",
        "Held out: 60% on average",
    ]
    assert ticks == ["person 1", "person 2", "mean"]


def test_codes_are_replaced_or_spelt_out():
    results = Results("simulated")
    results.add(Score(60, null=np.array([50])), protocol="held_out", method="CC-LS-SVM")
    results.add(70, protocol="held_out", method="WDC")
    title, ticks, note = words_of(results, ["method"], names={"WDC": "wavelets"}, note="Mine.")
    assert title == "Held out: 60 to 70%, against 50% with shuffled labels where tried"
    assert ticks == ["CC-LS-SVM", "wavelets"]
    assert note == "Mine. CC: cross-correlation. LS-SVM: least-squares support vector machine."
    assert words_of(results, ["method"], title="Ours")[0] == "Ours"


def test_a_long_title_makes_a_picture_taller_and_no_wider():
    sizes = []
    for title in ("", "A finding in many words. " * 8):
        figure, _ = plt.subplots(layout="constrained")
        figure.suptitle(title)
        sizes.append(Image.open(io.BytesIO(to_png(figure, "Data"))).size)
    assert sizes[1][0] <= sizes[0][0] + 10 and sizes[1][1] > sizes[0][1] + 30


def test_the_legend_lies_between_the_heading_and_the_panels():
    figure = plot_shuffles({"It": Score(60, null=np.arange(40.0, 60))})
    figure.suptitle("A finding")
    gaps = []

    def measure(event):
        (heading,) = (text for text in figure.texts if text.get_text() == "A finding")
        legend, panel = figure.legends[0].get_window_extent(), figure.axes[0].get_tightbbox()
        gaps[:] = heading.get_window_extent().y0 - legend.y1, legend.y0 - panel.y1

    figure.canvas.mpl_connect("draw_event", measure)
    to_png(figure, "Data")
    assert min(gaps) > 0


def test_a_lone_score_is_centred_on_its_line_and_low_scores_fill_the_axis():
    results = Results("simulated")
    results.add(35, protocol="thesis", method="both")
    results.add(30, protocol="held_out", method="both")
    results.add(28, protocol="held_out", method="lone")
    figure = plot_protocols(side_by_side(results.scores(), ["method"]), 25)
    plt.close(figure)
    (axis,) = figure.axes
    (held_out,) = (line for line in axis.lines if line.get_label() == "held out")
    assert list(held_out.get_ydata()) == [0.17, 1]
    assert axis.get_xlim()[1] < 50


def ranking():
    figure = plot_ranking({"tangent space + LR": Score(70, 60, 80), "MDM": Score(60)}, 50)
    figure.savefig(picture := io.BytesIO())
    plt.close(figure)
    return picture.getvalue()


def test_a_plot_looks_the_same_without_results_and_leaves_the_settings_alone():
    with plt.style.context("default"):
        before, alone = dict(plt.rcParams), ranking()
        assert dict(plt.rcParams) == before
        Results("simulated")
        assert ranking() == alone
        plt.rcParams["axes.facecolor"] = "yellow"
        assert ranking() != alone


def test_every_public_function_that_makes_a_figure_brings_the_theme():
    faces = [f"thesis_lib.{path.parent.name}" for path in PACKAGE.glob("*/__init__.pyi")]
    modules = map(import_module, [*faces, "thesis_lib.lindig_leon.plots"])
    public = [getattr(module, name) for module in modules for name in module.__all__]
    plots = [f for f in filter(isfunction, public) if f.__annotations__.get("return") is Figure]
    assert plot_ranking in plots
    assert [plot.__name__ for plot in plots if not hasattr(plot, "__wrapped__")] == []
