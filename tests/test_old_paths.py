"""Programs and pickles of the first release keep working."""

import copyreg
import io
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from checks import as_epochs, simulate
from sklearn.base import clone

from thesis_lib import GDBCI, TrimmedCSP, electrode_positions
from thesis_lib.old_paths import MOVED

LISTED = Path(__file__).with_name("support").joinpath("first_release.txt").read_text("utf-8")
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
