"""One battery for every public estimator. A new one joins by being in a package's ``__all__``."""

import doctest
import inspect
import pickle
import re
from importlib import import_module

import mne
import numpy as np
import pytest
from checks import as_epochs, check_held_out, simulate
from pyriemann.classification import MDM
from sklearn.base import BaseEstimator, ClassifierMixin, clone, is_classifier
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.ensemble import VotingClassifier
from sklearn.model_selection import GridSearchCV, cross_val_predict
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import thesis_lib
from thesis_lib import (
    CCLR,
    CTLSSVM,
    GDBCI,
    GDRBCI,
    LSSVM,
    KernelLogisticRegression,
    Method,
    OneStepMultilabel,
    ProgressiveFilter,
    QFactorWrapper,
    TransferDecoder,
    TrimmedCSP,
    TunedLSSVM,
    electrode_positions,
    functional_clusters,
    limb_matrix,
    locations,
    named_methods,
)
from thesis_lib.decoding import CSP, Discriminant, TrialCovariances
from thesis_lib.decoding.classifiers import TrialClassifier
from thesis_lib.decoding.inputs import InputWarning, ReadsTrials
from thesis_lib.evaluation import accuracy, by_group, cross_validate
from thesis_lib.leaderboard import score_rows
from thesis_lib.lindig_leon import MDRM, FilterBankCSP, OneVersusOne
from thesis_lib.lindig_leon.schemes import predict_together
from thesis_lib.sherwood import WaveletFeatures
from thesis_lib.transfer.source import load_people

FACES = [import_module(f"thesis_lib.{p.parent.name}") for p in locations.PACKAGE.glob("*/*.pyi")]
PUBLIC = {
    name: one
    for face in FACES
    for name in face.__all__
    if inspect.isclass(one := getattr(face, name)) and issubclass(one, BaseEstimator)
    if name not in ("TrialClassifier", "TrialFeatures")  # bases, with no steps of their own
}


def as_subclass(model, **methods):
    """The same settings in a user's subclass that has these methods."""
    return type("Mine", (type(model),), {"__module__": "mine", **methods})(
        **model.get_params(deep=False)
    )


class SimulatedTransfer(TransferDecoder):
    """The tests have no real source, and none is ever simulated unless it is asked for."""

    def _people(self):
        return load_people("simulated", [2, 3], self.band, self.window)

    _predict_relabelled = TransferDecoder._predict_relabelled


PUBLIC["TransferDecoder"] = SimulatedTransfer
OF_TRIALS = sorted(name for name, kind in PUBLIC.items() if issubclass(kind, ReadsTrials))
CLASSIFIERS = sorted(name for name, kind in PUBLIC.items() if issubclass(kind, ClassifierMixin))
WHOLE = sorted(name for name, kind in PUBLIC.items() if issubclass(kind, TrialClassifier))

NAMES = ["C3", "C4", "F3", "F4", "T7", "T8", "Cz", "P3", "P4", "CP3", "CP4"]
TRIALS = simulate(0.8, n_trials=4, window=(0.5, 2), channels=NAMES)
VOLTS, EPOCHS = TRIALS.X * 1e-6, as_epochs(TRIALS)
COVARIANCES = TrialCovariances().transform(VOLTS)

every_one_of_trials = pytest.mark.parametrize("name", OF_TRIALS)
pytestmark = pytest.mark.filterwarnings("error::thesis_lib.decoding.inputs.InputWarning")


def labels_for(name):
    return limb_matrix(TRIALS.y) if "Multilabel" in name else TRIALS.y


def for_arrays(name):
    """The estimator with its defaults, and with what an array cannot tell it."""
    told = {"sfreq": TRIALS.sfreq, "positions": electrode_positions(NAMES), "ch_names": NAMES}
    model = PUBLIC[name]()
    return model.set_params(**{key: told[key] for key in told.keys() & model.get_params().keys()})


def example(name):
    """Any public estimator, and what it can be fitted to."""
    if name in OF_TRIALS:
        return for_arrays(name), VOLTS, labels_for(name)
    if name == "FilterBankCSP":
        return FilterBankCSP(), np.stack([COVARIANCES] * 2, axis=1), TRIALS.y
    takes_matrices = "n_channels, n_channels" in inspect.getdoc(PUBLIC[name])
    return PUBLIC[name](), COVARIANCES if takes_matrices else np.log(TRIALS.X.var(-1)), TRIALS.y


def answers(model, X):
    for method in ("decision_function", "predict", "transform"):
        if hasattr(model, method):
            return getattr(model, method)(X)


def assert_same(found, expected):
    if found.dtype.kind in "fc":
        np.testing.assert_allclose(found, expected, rtol=1e-5, atol=1e-7 * np.abs(expected).max())
    else:
        np.testing.assert_array_equal(found, expected)


def with_distractions(epochs):
    """The same EEG behind a trigger, an eye channel and a bad channel that all hold the class."""
    info = mne.create_info(["STI", "EOG", "Oz"], TRIALS.sfreq, ["stim", "eog", "eeg"])
    gain = 1 + 9 * (TRIALS.y == "left")[:, None, None]
    telling = gain * np.random.default_rng(0).normal(size=(len(TRIALS), 3, len(TRIALS.times)))
    both = epochs.copy().add_channels([mne.EpochsArray(telling, info, verbose="error")])
    both.info["bads"] = ["Oz"]
    return both.reorder_channels([NAMES[0], "STI", "EOG", "Oz", *NAMES[1:]])


@pytest.mark.parametrize("name", PUBLIC)
def test_the_docstring_names_its_section_and_its_example_runs(name):
    kind = TransferDecoder if name == "TransferDecoder" else PUBLIC[name]
    text = inspect.getdoc(kind)
    assert re.search(r"sections?\s+[\dA-Z]", text) and re.search(r"\(n_(trials|rows)", text)
    (example,) = doctest.DocTestFinder(recurse=False).find(kind, globs={})
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted and not failed


@pytest.mark.parametrize("name", PUBLIC)
def test_a_notebook_can_show_it_and_complete_its_names_before_and_after_fit(name):
    def show(model):
        assert "fit" in dir(model) and repr(model).startswith(type(model).__name__)
        assert type(model).__name__ in model._repr_mimebundle_()["text/html"]
        assert inspect.getmembers(model)

    model, X, y = example(name)
    show(PUBLIC[name]())
    show(model.fit(X, y))
    if name in OF_TRIALS:
        show(PUBLIC[name]().fit(EPOCHS, y))


@pytest.mark.parametrize("name", CLASSIFIERS)
def test_our_cross_validation_gives_its_own_answers_and_those_of_a_subclass(name):
    model, X, y = example(name)
    train, test = np.flatnonzero(TRIALS.runs != 3), np.flatnonzero(TRIALS.runs == 3)
    other = np.roll(y, 1, axis=0)
    found = cross_validate(model, X, y, [(train, test)], shuffles=other[None])
    for labels, value in ((other, found.shuffled), (y, found.value)):
        expected = clone(model).fit(X[train], labels[train]).predict(X[test])
        assert value == accuracy(labels[test], expected)
    np.testing.assert_array_equal(found.predictions.predicted, expected)

    contrary = as_subclass(model, predict=lambda _, X: y[test][::-1])
    found = cross_validate(contrary, X, y, [(train, test)])
    np.testing.assert_array_equal(found.predictions.predicted, y[test][::-1])


def test_a_subclass_is_itself_inside_a_pipeline_a_method_or_another_estimator():
    always_left = as_subclass(LSSVM(), predict=lambda _, X: np.full(len(X), "left"))
    rows, folds = np.log(TRIALS.X.var(-1)), by_group(TRIALS.runs)
    scores = [
        cross_validate(make_pipeline(StandardScaler(), always_left), rows, TRIALS.y, folds),
        cross_validate(TrimmedCSP(classifier=always_left), EPOCHS, TRIALS.y, folds),
        score_rows(Method("", always_left, None, StandardScaler()), rows, TRIALS.y, TRIALS.runs),
    ]
    assert [set(score.predictions.predicted) for score in scores] == [{"left"}] * 3


@pytest.mark.parametrize("name", ["CSP", "FilterBankCSP"])
def test_a_scheme_uses_the_features_of_a_subclass(name):
    features, C, y = example(name)
    first_only = as_subclass(
        features, transform=lambda self, C: type(features).transform(self, C)[:, :1]
    )
    (found,) = OneVersusOne(first_only, None, "precomputed").fit(C, y).problem_features(C)
    assert_same(found, features.fit(C, y).transform(C)[:, :1])


def test_a_subclass_of_a_scheme_is_itself_among_other_schemes():
    mine = as_subclass(OneVersusOne(), predict=lambda _, C: np.full(len(C), "left"))
    schemes, classifiers = {"ours": OneVersusOne(), "mine": mine}, {"": LSSVM()}
    found = predict_together(schemes, None, classifiers, COVARIANCES, TRIALS.y, COVARIANCES)
    assert [set(one) for one in found.values()] == [{"left", "right"}, {"left"}]


@pytest.mark.parametrize("name", [name for name in CLASSIFIERS if name in OF_TRIALS])
def test_it_gives_probabilities_if_its_last_step_does(name):
    model, X, y = example(name)
    last = getattr(model.fit(X, y), "model_", getattr(model, "active_", model))
    assert hasattr(model, "predict_proba") == hasattr(last, "predict_proba")
    if hasattr(model, "predict_proba"):
        np.testing.assert_allclose(model.predict_proba(X).sum(axis=1), 1)
        voting = VotingClassifier([("only", model)], voting="soft")
        if name != "TransferDecoder":  # the vote hands on numbers for the hands' names
            np.testing.assert_array_equal(voting.fit(X, y).predict(X), model.predict(X))


def test_the_probabilities_are_those_of_scikit_learn_and_pyriemann():
    rows = np.log(TRIALS.X.var(-1))[:, :3]
    for ours, theirs, X in (
        (Discriminant(), LinearDiscriminantAnalysis("lsqr"), rows),
        (MDRM(tol=1e-8), MDM(), COVARIANCES),
    ):
        assert_same(*(one.fit(X, TRIALS.y).predict_proba(X) for one in (ours, theirs)))
    for kind in (thesis_lib.ACSPLDA, thesis_lib.CSPMDRM, GDRBCI, TrimmedCSP, ProgressiveFilter):
        assert hasattr(kind(), "predict_proba")


@every_one_of_trials
def test_epochs_are_read_by_type_and_name_and_bring_their_rate_and_positions(name):
    y, rich = labels_for(name), with_distractions(EPOCHS)
    plain = for_arrays(name).fit(VOLTS, y)
    expected = answers(plain, VOLTS)
    model = pickle.loads(pickle.dumps(PUBLIC[name]().fit(rich, y)))
    backwards = rich.copy().reorder_channels(rich.ch_names[::-1])
    for X in (EPOCHS, backwards, VOLTS, rich.get_data(), [rich[:5], rich[5:]]):
        assert_same(answers(model, X), expected)
    assert_same(answers(plain, rich), expected)
    with pytest.raises(ValueError, match="channels C4, which these Epochs lack"):
        answers(model, EPOCHS.copy().rename_channels({"C4": "C6"}))

    slower = as_epochs(TRIALS, sfreq=128)
    with pytest.raises((ValueError, InputWarning), match="sampled at 128 Hz"):
        answers(model, slower)
    if "sfreq" in model.get_params():
        with pytest.raises(ValueError, match="sampled at 128 Hz, but sfreq is 160"):
            for_arrays(name).fit(slower, y)


@every_one_of_trials
def test_another_unit_changes_nothing_or_is_named(name):
    in_microvolts = for_arrays(name).fit(TRIALS.X, labels_for(name))
    expected = answers(in_microvolts, TRIALS.X)
    if name in WHOLE:
        assert_same(answers(for_arrays(name).fit(VOLTS, TRIALS.y), VOLTS), expected)
    answers(in_microvolts, TRIALS.X[:1] * 20)  # an artefact is no other unit
    try:
        found = answers(in_microvolts, VOLTS)
    except InputWarning as warning:
        assert "volts" in str(warning)
    else:  # signals and matrices are handed on in the unit that they came in
        scale = 1 if is_classifier(in_microvolts) else np.abs(expected).max() / np.abs(found).max()
        assert_same(found if scale == 1 else found * scale, expected)


@every_one_of_trials
def test_what_is_not_trials_is_named(name):
    y = labels_for(name)
    with pytest.raises(ValueError, match=r'covariance matrices.*covariances="precomputed"'):
        for_arrays(name).fit(COVARIANCES, y)
    with pytest.raises(InputWarning, match="swapaxes"):
        for_arrays(name).fit(VOLTS.swapaxes(1, 2), y)


@pytest.mark.parametrize("name", [name for name in OF_TRIALS if is_classifier(PUBLIC[name]())])
def test_cross_validation_takes_epochs(name):
    y, folds = (
        labels_for(name),
        [(np.flatnonzero(TRIALS.runs != 1), np.flatnonzero(TRIALS.runs == 1))],
    )
    folds += [folds[0][::-1]]
    found = cross_val_predict(PUBLIC[name](), EPOCHS, y, cv=folds)
    np.testing.assert_array_equal(found, cross_val_predict(for_arrays(name), VOLTS, y, cv=folds))


@pytest.mark.parametrize("name", WHOLE)
@pytest.mark.slow
def test_a_whole_method_finds_a_planted_effect_and_nothing_in_noise(name):
    assert getattr(thesis_lib, name) is PUBLIC[name]
    check_held_out(for_arrays(name), at_least=65)  # of 90 trials, luck gives that once in 300


@pytest.mark.parametrize("name", WHOLE)
def test_a_whole_method_takes_three_classes_and_groups(name):
    trials = simulate(0.8, n_trials=3, channels=["C3", "C4"], classes=["left", "right", "rest"])
    model = for_arrays(name).fit(trials.X, trials.y, groups=trials.runs)
    assert set(model.predict(trials.X)) <= set(model.classes_) == {"left", "right", "rest"}
    with pytest.raises(ValueError, match="fitted on 2 channels; got 1"):
        model.predict(trials.X[:, :1])


def test_the_leaderboards_steps_are_the_named_estimators():
    entries = [one for one in named_methods(TRIALS) if one.estimator is not None]
    assert sorted(type(one.estimator).__name__ for one in entries) == WHOLE
    for one in entries:
        whole, steps = clone(one.estimator), one.pipeline
        found, expected = (
            m.fit(TRIALS.X[6:], TRIALS.y[6:]).predict(TRIALS.X) for m in (whole, steps)
        )
        np.testing.assert_array_equal(found, expected)


@pytest.mark.parametrize("method", named_methods(TRIALS), ids=lambda method: method.name)
def test_the_leaderboards_pipelines_read_epochs_too(method):
    model = method.pipeline.fit(with_distractions(EPOCHS), TRIALS.y)
    backwards = EPOCHS.copy().reorder_channels(NAMES[::-1])
    expected = method.pipeline.fit(VOLTS, TRIALS.y).predict(VOLTS)
    np.testing.assert_array_equal(model.predict(backwards), expected)


@pytest.mark.parametrize("model", [LSSVM(), TunedLSSVM(), KernelLogisticRegression()], ids=repr)
def test_rows_in_another_unit_are_named(model):
    rows = TRIALS.X.std(axis=-1)
    model.fit(rows, TRIALS.y).predict(rows[:1] * 20)
    for factor in (1e-6, 1e-3, 1e6):
        with pytest.warns(InputWarning, match="microvolts"):
            model.predict(rows[:1] * factor)


def test_riemannian_distances_mind_the_unit_and_shares_of_variance_do_not():
    y = limb_matrix(TRIALS.y)
    for model in (
        OneStepMultilabel(CSP(output="covariances"), MDRM()),
        ProgressiveFilter(GDBCI(electrode_positions(NAMES))),
    ):
        with pytest.warns(InputWarning, match="volts"):
            model.fit(TRIALS.X, y if isinstance(model, OneStepMultilabel) else TRIALS.y).predict(
                VOLTS
            )
    with pytest.warns(InputWarning, match="volts"):
        make_pipeline(TrialCovariances(), MDRM()).fit(TRIALS.X, TRIALS.y).predict(VOLTS)
    model = OneStepMultilabel().fit(TRIALS.X, y)
    np.testing.assert_array_equal(model.predict(VOLTS), model.predict(TRIALS.X))


def test_inner_steps_get_the_rate_of_the_epochs_and_are_held_to_it():
    def bank(sfreq):
        return OneVersusOne(FilterBankCSP(), None, TrialCovariances(bands=[(8, 30)], sfreq=sfreq))

    for make in (bank, lambda sfreq: ProgressiveFilter(TrimmedCSP(sfreq))):
        expected = make(160).fit(VOLTS, TRIALS.y).predict(VOLTS)
        np.testing.assert_array_equal(make(None).fit(EPOCHS, TRIALS.y).predict(EPOCHS), expected)
        with pytest.raises(ValueError, match="sfreq is 128"):
            make(128).fit(EPOCHS, TRIALS.y)


def test_a_transformer_needs_no_fit_and_never_assumes_a_rate_against_epochs():
    assert_same(WaveletFeatures().transform(EPOCHS), WaveletFeatures(160).transform(VOLTS))
    assert_same(WaveletFeatures().transform(VOLTS), WaveletFeatures(256).transform(VOLTS))
    with pytest.raises(ValueError, match="sampled at 160 Hz"):
        WaveletFeatures().fit(VOLTS).transform(EPOCHS)


def test_settings_for_every_channel_of_the_epochs_still_fit_when_one_is_bad():
    epochs = EPOCHS.copy()
    epochs.info["bads"] = ["F3"]
    good = [name for name in NAMES if name != "F3"]
    models = [GDRBCI(electrode_positions(one), functional_clusters(one)) for one in (NAMES, good)]
    assert_same(*(model.fit(epochs, TRIALS.y).decision_function(epochs) for model in models))


def test_epochs_without_channel_types_or_a_montage_are_read():
    info = mne.create_info(NAMES, TRIALS.sfreq)  # every channel is "misc"
    model = GDBCI().fit(mne.EpochsArray(VOLTS, info, verbose="error"), TRIALS.y)
    assert_same(answers(model, VOLTS), answers(for_arrays("GDBCI").fit(VOLTS, TRIALS.y), VOLTS))


def test_channels_are_chosen_by_name_and_fp1_is_the_usual_reference():
    epochs = EPOCHS.copy().rename_channels({"F4": "Fp1"})
    expected = CCLR(NAMES.index("F4")).fit(VOLTS, TRIALS.y).predict_proba(VOLTS)
    assert_same(CCLR().fit(epochs, TRIALS.y).predict_proba(epochs), expected)
    search = GridSearchCV(QFactorWrapper(), {"channels": [["T7"], ["C3", "C4"]]}, cv=2)
    assert np.isfinite(search.fit(EPOCHS, TRIALS.y).cv_results_["mean_test_score"]).all()


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (QFactorWrapper(), "Pass `sfreq`"),
        (TrimmedCSP(), "Pass `sfreq`"),
        (GDBCI(), "electrode_positions"),
        (CCLR("Cz"), "does not say which channel is Cz"),
    ],
)
def test_what_an_array_cannot_tell_is_asked_for(model, message):
    with pytest.raises(ValueError, match=message):
        model.fit(VOLTS, TRIALS.y)


def test_trials_of_another_length_are_refused_where_the_features_depend_on_it():
    with pytest.raises(ValueError, match="trials of 240 samples"):
        CTLSSVM().fit(VOLTS, TRIALS.y).predict(VOLTS[..., :120])


def test_rows_as_varied_as_seizures_and_rest_are_no_other_unit():
    rows = 10 ** np.random.default_rng(0).uniform(0, 5, (100, 1)) * np.ones(6)
    for model in (LSSVM(), KernelLogisticRegression()):
        model.fit(rows, rows[:, 0] > 1e4).predict(rows.min(axis=0)[None])


def test_a_flat_reference_is_passed_over_or_refused():
    X = np.concatenate([0 * VOLTS[:, :1], VOLTS], axis=1)
    assert CCLR().fit(X, TRIALS.y).model_["features"].reference == 1
    with pytest.raises(ValueError, match="reference channel 0 is flat"):
        CCLR(0).fit(X, TRIALS.y)


def test_a_trigger_in_the_place_of_an_arrays_channel_is_named():
    epochs = EPOCHS.copy().set_channel_types({"CP4": "stim"}, on_unit_change="ignore")
    with pytest.warns(InputWarning, match="CP4 is read as one of them"):
        CTLSSVM().fit(VOLTS, TRIALS.y).predict(epochs)


def test_a_channel_that_any_of_several_epochs_marks_bad_is_bad():
    second = EPOCHS[5:]
    second.info["bads"] = ["C3"]
    assert TrialCovariances().transform([EPOCHS[:5], second]).shape[1] == len(NAMES) - 1


@pytest.mark.parametrize("name", ["CTLSSVM", "GDBCI", "OneVersusOne", "ProgressiveFilter"])
def test_the_axes_of_short_epochs_are_not_doubted(name):
    short = as_epochs(simulate(0.8, n_trials=2, channels=None, window=(1, 1.1)))
    assert len(PUBLIC[name]().fit(short, [0, 1] * 6).predict(short)) == 12


def test_the_progressive_filter_hands_on_the_positions():
    expected = for_arrays("GDBCI").fit(VOLTS, TRIALS.y).decision_function(VOLTS)
    assert_same(answers(ProgressiveFilter(GDBCI()).fit(EPOCHS, TRIALS.y), EPOCHS), expected)


def test_a_transformer_that_learns_nothing_takes_fewer_channels_and_all_their_names():
    rich = with_distractions(EPOCHS)
    fitted = WaveletFeatures(energy=True).fit(rich)
    assert len(fitted.get_feature_names_out(rich.ch_names)) == fitted.transform(rich).shape[1]
    expected = WaveletFeatures(160, energy=True).transform(VOLTS[:, :2])
    assert_same(fitted.transform(EPOCHS.copy().pick(NAMES[:2])), expected)
