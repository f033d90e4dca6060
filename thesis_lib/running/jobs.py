"""One notebook on one data set: its inputs, its record, and whether its outputs are current."""

import hashlib
import json
import re
from dataclasses import dataclass, field
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from thesis_lib import locations, papers
from thesis_lib.data.checksums import digest, sha256_of
from thesis_lib.data.lookup import locate_files, survey
from thesis_lib.data.manifest import SIMULATED, DataFile, describe, is_group, label_of
from thesis_lib.ownership import read_if_there
from thesis_lib.running.notebooks import Notebook
from thesis_lib.running.run_record import FINGERPRINT, RECORD, recorded_outputs

RUN_FORMAT = 1
_PACKAGES = """
    eeg-thesis-companion numpy scipy pandas scikit-learn statsmodels mne pyriemann pywavelets
    matplotlib seaborn
"""


def default_out() -> Path:
    """``figures/`` in a checkout, else in the current folder."""
    return locations.FIGURES if locations.IN_CHECKOUT else Path.cwd() / "figures"


@dataclass(frozen=True, eq=False)
class Job:
    """``settings`` are checked parameter values; outputs go to ``out/<notebook>/<dataset>/``.

    ``reading`` has the options for a folder of people.
    """

    notebook: Notebook
    settings: dict[str, Any] = field(default_factory=dict)
    out: Path = field(default_factory=default_out)
    reading: dict[str, Any] = field(default_factory=dict)

    def __str__(self) -> str:
        return f"{self.notebook.name} on {label_of(self.dataset)}"

    @property
    def parameters(self) -> dict[str, Any]:
        """The value of every parameter."""
        return {name: p.default for name, p in self.notebook.parameters.items()} | self.settings

    @property
    def overrides(self) -> dict[str, Any]:
        """The settings that differ from the defaults."""
        defaults = self.notebook.parameters
        return {name: v for name, v in self.settings.items() if v != defaults[name].default}

    @property
    def dataset(self) -> str:
        """The data set's name."""
        return str(self.parameters["dataset"])

    @property
    def folder(self) -> Path:
        """Where the outputs go."""
        return self.out / self.notebook.name / re.sub(r"[^\w.() -]", "_", label_of(self.dataset))

    @property
    def writes_paired_notebook(self) -> bool:
        """Whether this is the run that the committed ``.ipynb`` shows."""
        is_usual = self.notebook.is_ours and not self.overrides
        return locations.IN_CHECKOUT and is_usual and self.out.resolve() == default_out()

    def requests(self) -> dict[str, tuple[Any, Any]]:
        """For each parameter ``<prefix>subjects``, its value and that of ``<prefix>runs``.

        A further list that is left at None joins the usual people of the usual data set only.
        """
        values, is_usual = (
            self.parameters,
            self.overrides.keys().isdisjoint({"subjects", "dataset"}),
        )
        return {
            name: (values[name], values.get(f"{name.removesuffix('subjects')}runs"))
            for name in values
            if name.endswith("subjects") and (name == "subjects" or values[name] or is_usual)
        }

    def data_files(self) -> list[DataFile]:
        """Every data file that the job reads."""
        if self.dataset == SIMULATED or is_group(self.dataset):
            return []
        dataset = describe(self.dataset)
        requests = list(self.requests().values()) or [(None, self.parameters.get("runs"))]
        files = [
            f
            for who, runs in requests
            for f in dataset.files_for(who, runs if dataset.runs else None)
        ]
        return list(dict.fromkeys(files))

    def data_is_at_hand(self) -> bool:
        """Whether the job could run with no download."""
        files = self.data_files()
        return not files or len(survey(describe(self.dataset), files)[0]) == len(files)

    def fetch_data(self) -> dict[str, str]:
        """Find or download every data file. Returns their digests by name."""
        if is_group(self.dataset):
            from thesis_lib.data.loading import open_group

            return open_group(self.dataset, **self.reading).digests()
        found = locate_files(self.dataset, files) if (files := self.data_files()) else {}
        return {path.name: digest(file, path) for file, path in found.items()}

    def record(self) -> dict[str, Any]:
        """What ``run.json`` says of the inputs. It holds no time and no path."""
        parameters = self.parameters
        if is_group(self.dataset):
            parameters |= {"dataset": label_of(self.dataset), **self.reading}
        elif self.dataset != SIMULATED:
            dataset = describe(self.dataset)
            defaults = {
                "subjects": dataset.choose_subjects(None),
                "runs": dataset.choose_runs(None),
            }
            for name, default in defaults.items():
                if name in parameters and parameters[name] is None:
                    parameters[name] = default or None
        return {
            "format": RUN_FORMAT,
            "notebook": self.notebook.name,
            "dataset": label_of(self.dataset),
            "parameters": parameters,
            "seed": parameters.get("seed"),
            "packages": _versions(),
            "data": self.fetch_data(),
        } | ({"paper": self.paper_digest()} if self.notebook.paper else {})

    def paper_digest(self) -> str:
        """Changes with the notebook, and with the other files of the user's paper."""
        folder = self.notebook.paper
        return _digest([sha256_of(self.notebook.source), folder and papers.digest(folder)])

    def inputs_digest(self) -> str:
        """Changes with the data, the parameters, the code that it uses or the packages."""
        if self.notebook.paper:
            code = locations.library_digest()
        else:
            code = locations.library_digest("data", *locations.packages_used_by(self.notebook.text))
        return _digest([self.record(), sha256_of(self.notebook.source), code])

    def fingerprint(self, inputs_digest: str) -> str:
        """Ties the outputs, as they are now, to those inputs."""
        names = [RECORD, *recorded_outputs(self.folder)]
        outputs = [self.folder / name for name in names]
        outputs += [self.notebook.paired] if self.writes_paired_notebook else []
        return _digest([inputs_digest, *(path.is_file() and sha256_of(path) for path in outputs)])

    def is_up_to_date(self) -> bool:
        """Whether this machine made the present outputs from the present inputs."""
        stamp = read_if_there(self.folder / FINGERPRINT)
        return bool(stamp) and stamp == self.fingerprint(self.inputs_digest()).encode()


def _digest(parts: Any) -> str:
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()


@cache
def _versions() -> dict[str, str]:
    return {name: version(name) for name in _PACKAGES.split()}
