# The pins in requirements.txt have wheels for these versions of Python 3.
OLDEST := 11
NEWEST := 14

# An active conda environment is used as it is, unless VENV or PYTHON asks for another. One that
# lacks this project is passed over if it is conda's base, or if .venv is already there.
ifeq ($(VENV)$(PYTHON),)
ifneq ($(CONDA_PREFIX),)
CONDA := $(shell test -x "$$CONDA_PREFIX/bin/thesis-lib" && echo ready || \
	{ test "$$CONDA_DEFAULT_ENV" = base || test -e .venv/.installed || echo bare; })
endif
endif

PYTHON ?= python3
VENV ?= .venv
ifeq ($(CONDA),)
BIN := $(VENV)/bin
READY := $(VENV)/.installed
else
BIN := "$$CONDA_PREFIX/bin"
READY := conda-$(CONDA)
endif
NOTEBOOKS := $(basename $(notdir $(wildcard notebooks/*.py)))

# `make all SUBJECTS=1:109` runs on other people. The shell reads the value as a variable, never as code.
export SUBJECTS
RUN = THESIS_MAKE_COMMAND="make $@$${SUBJECTS:+ SUBJECTS=$$SUBJECTS}" \
	$(BIN)/thesis-lib all $${SUBJECTS:+--subjects "$$SUBJECTS"}

# Work is spread over processes; BLAS threads on top of them would only compete.
export OMP_NUM_THREADS := 1
export OPENBLAS_NUM_THREADS := 1
export MKL_NUM_THREADS := 1

.PHONY: conda-ready conda-bare all book claims leaderboard data test test-slow test-all verify lint lab course bench clean help $(NOTEBOOKS)

all: $(READY) ## Run every notebook; write every table and figure, and the book
	@$(RUN)

book: $(READY) ## Build the book from the outputs at hand, without running a notebook
	@$(BIN)/thesis-lib book

# Other people's results never take the place of the committed ones.
claims: $(READY) ## Test every claim on 26 people of PhysioNet; write figures/claims
	@$(BIN)/thesis-lib claims $${SUBJECTS:+--subjects "$$SUBJECTS"} \
		--out $${SUBJECTS:+build/}figures/claims

leaderboard: $(READY) ## Score every method on those 26 people; write figures/everyone
	@$(BIN)/thesis-lib run 15_leaderboard -p subjects 1:23,42,57,86 --out figures/everyone

data: $(READY) ## Download all that `make all` needs, for use without a network
	@$(BIN)/thesis-lib data --fetch

PYTEST = $(BIN)/python -m pytest -n auto --maxprocesses 4 --dist worksteal

test: $(READY) ## The tests that finish within a few minutes
	$(PYTEST) -m "not slow"

test-slow: $(READY) ## The others, which run whole chapters and build the book
	$(PYTEST) -m slow

test-all: $(READY) ## Both
	$(PYTEST)

verify: $(READY) ## Check the committed notebooks and tables against a fresh run
	@$(BIN)/thesis-lib verify

lint: $(READY) ## ruff and mypy
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

lab: $(READY) ## Open the notebooks in JupyterLab
	PATH="$$(cd $(BIN) && pwd):$$PATH" $(BIN)/jupyter lab notebooks

course: $(READY) ## Write the students' and the lecturer's lab notebooks to course/
	@$(BIN)/thesis-lib course

bench: $(READY) ## Time our methods beside their peers
	@TQDM_DISABLE=1 $(BIN)/python -m benchmarks

$(NOTEBOOKS): $(READY)
	@$(RUN) $@

clean: ## Remove our files from build/ and forget what is up to date; keeps figures/ and the data
	@if test -x $(BIN)/thesis-lib; then $(BIN)/thesis-lib clean; fi
	rm -rf .pytest_cache .mypy_cache .ruff_cache .hypothesis

help: ## This list
	@awk -F ':.*## ' '/^[a-z-]+:.*## / {printf "make %-11s %s\n", $$1, $$2}' $(MAKEFILE_LIST)
	@echo "With SUBJECTS=1:109, make all and make claims take other people, and write to build/figures"
	@echo "make NOTEBOOK, for one of:"; printf '  %s\n' $(NOTEBOOKS)

conda-ready:

conda-bare:
	@echo "The active conda environment does not have this project. Either install it there:"
	@echo "    python -m pip install -r requirements.txt -e ."
	@echo "or ask for a separate environment:"
	@echo "    make $(MAKECMDGOALS) VENV=.venv"
	@exit 1

$(VENV)/.installed: requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(not (3, $(OLDEST)) <= sys.version_info[:2] <= (3, $(NEWEST)))' || \
		{ echo "Python 3.$(OLDEST) to 3.$(NEWEST) is needed, and $(PYTHON) is $$($(PYTHON) --version 2>&1)."; \
		echo "Name another, as in: make $(MAKECMDGOALS) PYTHON=python3.$(NEWEST)"; exit 1; }
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --requirement requirements.txt
	$(BIN)/python -m pip install --quiet --no-deps --editable .
	@touch $@
