"""The paper's method, and the test of each claim. Each function takes one person."""

import numpy as np
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

from thesis_lib.evaluation import Measured, cross_validate, held_out_score, stratified_folds

LDA = LinearDiscriminantAnalysis(solver="lsqr", shrinkage=0.2)


def band_power(trials):
    return np.log(trials.X.var(axis=-1))


def as_published(person):
    """The paper's own procedure: five folds, dealt at random."""
    trials = person.trials(band=(8, 30))
    folds = stratified_folds(trials.y, 5, random=True)
    return cross_validate(
        LDA, band_power(trials), trials.y, folds, within=trials.runs, **person.control
    )


def held_out(person):
    """The same method, with each recording run tested in turn."""
    trials = person.trials(band=(8, 30))
    return held_out_score(LDA, band_power(trials), trials, **person.control)


def decodes(person):
    """The test of the claim: by how many points the score beats its shuffled labels."""
    return Measured.decodes(held_out(person))
