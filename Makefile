# Every target sets up what it needs in .venv, libngspice included.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test lint validation proof benchmarks netlists reference

demo: ngspice-for-run
	$(BIN)/tlsynth demo -o out

test: ngspice-for-test
	$(BIN)/python -m pytest -q -rfEs -n auto --maxprocesses 8 --dist worksteal

lint: $(VENV)/has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

validation: ngspice-for-run
	$(BIN)/python -m validation

proof: ngspice-for-run
	$(BIN)/python -m validation.copper; first=$$?; $(BIN)/python -m validation.tuned_copper && exit $$first

benchmarks: ngspice-for-run
	$(BIN)/python -m validation.benchmarks

netlists: $(VENV)/has-run
	$(BIN)/python scripts/make_netlists.py

reference: $(VENV)/has-run
	$(BIN)/python scripts/make_reference.py

ngspice-for-%: $(VENV)/has-%
	@$(BIN)/tlsynth doctor --install

$(VENV)/has-run $(VENV)/has-test $(VENV)/has-lint: $(VENV)/has-%: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e '.$(if $(filter run,$*),,[$*])'
	@touch $@

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
	  { echo "tlsynth needs Python 3.11 or later: try make $(MAKECMDGOALS) PYTHON=python3.12" >&2; exit 1; }
	@$(PYTHON) -m venv $(VENV) || \
	  { echo "Python cannot make an environment: on Debian and Ubuntu, install python3-venv" >&2; exit 1; }
