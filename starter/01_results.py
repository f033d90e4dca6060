# %% [markdown]
# # Band power and two imagined movements
#
# The paper's Table 1, made again. Beside it stand the score on recordings that the method has not
# seen, and the score with shuffled labels.

# %% tags=["parameters", "any-group"]
dataset: str = "simulated"  # a data set's name, a folder of people, or "moabb:NAME"
subjects: list[int] | list[str] | None = None  # None: the data set's usual people
shuffles: int = 19
seed: int = 0

# %%
from claim_tests import as_published, held_out

from thesis_lib.data import Participant, subjects_of
from thesis_lib.reporting import Results

results = Results(dataset, thesis=".")  # the paper is this folder
if dataset == "simulated" and subjects is None:
    subjects = [1, 2, 3, 4, 5]  # an interval takes four people or more
names = subjects_of(dataset, subjects) or [""]  # some data sets are not divided into people
everyone = [Participant(dataset, name, seed=seed, shuffles=shuffles) for name in names]

# %%
for person in everyone:
    keys = {"method": "band power + LDA", "subject": person.subject}
    results.add(as_published(person), protocol="thesis", table="1", **keys)
    results.add(held_out(person), protocol="held_out", **keys)
results.add_means()
results.published("1", rows=["method", "subject"])
results.table("1", "Accuracy by the paper's procedure.", rows=["method", "subject"])
results.compare("held_out", "The paper's procedure, and held-out runs.", rows=["subject"])

# %%
results.judge_claims("01_results", everyone)
results.findings()

# %%
results.save()
