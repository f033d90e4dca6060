"""Programs and pickles of earlier releases keep working."""

import copyreg
import io
import lzma
import pickle
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest
from checks import as_epochs, simulate
from sklearn.base import clone

from thesis_lib import GDBCI, Method, Trials, TrimmedCSP, electrode_positions
from thesis_lib.old_paths import MOVED

SUPPORT = Path(__file__).with_name("support")
LISTED = (SUPPORT / "first_release.txt").read_text("utf-8")
# Each public estimator of that commit, fitted to simulated trials, with its answer for two of them.
PICKLES = pickle.loads(lzma.decompress((SUPPORT / "pickles_c8ff7e4.xz").read_bytes()))
OTHERS = {"Method", "Trials", "Combination"}
USED = [line.split(": ") for line in LISTED.splitlines() if line.startswith("thesis_lib")]

pytestmark = pytest.mark.filterwarnings("ignore:thesis_lib.* has moved")


def test_every_released_import_and_pickled_name_resolves():
    assert len(USED) > 80
    for module, names in USED:
        exec(f"from {module} import {', '.join(names.split())}", {})


def test_an_old_path_is_the_very_module():
    for old, new in MOVED.items():
        exec(f"import thesis_lib.{old} as old, thesis_lib.{new} as new", found := {})
        assert found["old"] is found["new"]
    with pytest.raises(ModuleNotFoundError):
        exec("import thesis_lib.models.nothing")


def test_the_user_sees_a_warning_at_their_own_line_that_names_the_new_import():
    code = "from thesis_lib.running.sweep_script import read_script"
    said = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stderr
    assert said.startswith(b"<string>:1: DeprecationWarning")
    assert b"from thesis_lib.zahmeeth import" in said


@pytest.mark.parametrize("kind", [GDBCI, TrimmedCSP])
def test_a_pickle_that_noted_nothing_of_its_trials_decides_as_before(kind):
    trials = simulate(0.8, n_trials=6)
    setting = electrode_positions(trials.ch_names) if kind is GDBCI else trials.sfreq
    model = kind(setting).fit(trials.X * 1e-6, trials.y)

    class AsReleased(pickle.Pickler):
        def reducer_override(self, one):
            if one is not model:
                return NotImplemented
            state = {k: v for k, v in vars(one).items() if not k.startswith(("_layout", "_is_"))}
            state.pop("ties", None)
            return copyreg._reconstructor, (kind, object, None), state

    AsReleased(stream := io.BytesIO(), protocol=0).dump(model)
    old = next(old for old, new in MOVED.items() if kind.__module__.endswith(new))
    loaded = pickle.loads(
        stream.getvalue().replace(kind.__module__.encode(), f"thesis_lib.{old}".encode())
    )
    epochs = as_epochs(trials)
    epochs.info["bads"] = ["C1"]  # the release used every channel
    for X in (trials.X * 1e-6, epochs):
        np.testing.assert_array_equal(loaded.predict(X), model.predict(trials.X * 1e-6))
    assert loaded.get_params().keys() == model.get_params().keys() and loaded._repr_html_()
    for again in (clone(loaded), loaded):
        found = again.fit(trials.X * 1e-6, trials.y).decision_function(epochs.get_data())
        np.testing.assert_allclose(found, model.decision_function(trials.X * 1e-6))


def test_every_public_name_of_c8ff7e4_is_where_it_was():
    lines = (SUPPORT / "names_c8ff7e4.txt").read_text("utf-8").splitlines()[1:]
    assert len(lines) > 15
    for module, names in (line.split(": ") for line in lines):
        face = import_module(module)
        for name in names.split():
            assert name in face.__all__ and getattr(face, name) is not None, (module, name)


@pytest.mark.parametrize("name", sorted(PICKLES.keys() - OTHERS))
def test_an_estimator_pickled_at_c8ff7e4_answers_as_it_did(name):
    model, way, X, expected = pickle.loads(PICKLES[name])
    assert type(model).__name__ == name == type(clone(model)).__name__
    if expected.dtype.kind == "U":
        np.testing.assert_array_equal(getattr(model, way)(X), expected)
    else:
        np.testing.assert_allclose(getattr(model, way)(X), expected, rtol=1e-5, atol=1e-8)


def test_its_other_pickles_load():
    methods, trials, combination = (
        pickle.loads(PICKLES[n]) for n in ("Method", "Trials", "Combination")
    )
    assert len(methods) > 15 and all(type(one) is Method and one.pipeline for one in methods)
    assert type(trials) is Trials and str(combination.classifier).startswith("knn(3")
