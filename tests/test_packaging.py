import re
import tomllib

import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import thesis_lib
from thesis_lib.locations import PROJECT

DECLARED = tomllib.loads((PROJECT / "pyproject.toml").read_text("utf-8"))["project"]


def test_every_dependency_is_pinned_to_a_version_it_allows():
    pins = [
        Requirement(line) for line in (PROJECT / "requirements.txt").read_text("utf-8").splitlines()
    ]
    assert all(not pin.url and [s.operator for s in pin.specifier] == ["=="] for pin in pins)
    pinned = {canonicalize_name(pin.name): str(pin.specifier)[2:] for pin in pins}
    extras = DECLARED["optional-dependencies"]
    for line in DECLARED["dependencies"] + extras["dev"] + extras["lab"]:
        wanted = Requirement(line)
        assert pinned[canonicalize_name(wanted.name)] in wanted.specifier


def test_conda_gets_the_same_python_and_the_same_pins():
    python, *_, pip = yaml.safe_load((PROJECT / "environment.yml").read_text("utf-8"))[
        "dependencies"
    ]
    makefile = (PROJECT / "Makefile").read_text(encoding="utf-8")
    oldest, newest = map(int, re.findall(r"^(?:OLD|NEW)EST := (\d+)", makefile, re.M))
    assert python == f"python>=3.{oldest},<3.{newest + 1}"
    assert DECLARED["requires-python"] == f">=3.{oldest}"
    assert f"3.{oldest} to 3.{newest}" in (PROJECT / "README.md").read_text(encoding="utf-8")
    assert pip == {"pip": ["-r requirements.txt", "-e ."]}


def test_citation_names_this_version():
    citation = yaml.safe_load((PROJECT / "CITATION.cff").read_text(encoding="utf-8"))
    assert (citation["version"], citation["license"]) == (DECLARED["version"], DECLARED["license"])


def test_every_public_name_imports_and_is_documented():
    assert all(getattr(thesis_lib, name).__doc__ for name in thesis_lib.__all__)
