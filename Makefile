PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
READY := $(VENV)/.installed
NOTEBOOKS := $(basename $(notdir $(wildcard notebooks/*.py)))

# Work is spread over processes; BLAS threads on top of them would only compete.
export OMP_NUM_THREADS := 1
export OPENBLAS_NUM_THREADS := 1
export MKL_NUM_THREADS := 1

.PHONY: all test verify lint lab course bench clean help $(NOTEBOOKS)

all: $(READY) ## Run every notebook; write every table and figure, and the report
	@$(BIN)/thesis-lib all

test: $(READY) ## Unit tests, and every notebook at small size on simulated data
	$(BIN)/python -m pytest -n auto --maxprocesses 4 --dist worksteal

verify: $(READY) ## Check the committed notebooks and tables against a fresh run
	@$(BIN)/thesis-lib verify

lint: $(READY) ## ruff and mypy
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

lab: $(READY) ## Open the notebooks in JupyterLab
	PATH="$(abspath $(BIN)):$$PATH" $(BIN)/jupyter lab notebooks

course: $(READY) ## Write the students' and the lecturer's lab notebooks to course/
	@$(BIN)/thesis-lib course

bench: $(READY) ## Time our methods beside their peers
	@TQDM_DISABLE=1 $(BIN)/python -m benchmarks

$(NOTEBOOKS): $(READY)
	@$(BIN)/thesis-lib all $@

clean: ## Remove build/ and forget what is up to date; keeps figures/, .venv and downloaded data
	rm -rf figures/*/*/.fingerprint figures/*/.partial-* build .pytest_cache .mypy_cache .ruff_cache .hypothesis

help: ## This list
	@awk -F ':.*## ' '/^[a-z]+:.*## / {printf "make %-8s %s\n", $$1, $$2}' $(MAKEFILE_LIST)
	@echo "make NOTEBOOK, for one of:"; printf '  %s\n' $(NOTEBOOKS)

$(READY): requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
		{ echo "Python 3.11 or newer is needed. Name one with: make PYTHON=python3.12"; exit 1; }
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --requirement requirements.txt
	$(BIN)/python -m pip install --quiet --no-deps --editable .
	@touch $@
