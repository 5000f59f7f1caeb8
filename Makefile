# Each target first sets up $(VENV) with the versions pinned in requirements.txt.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --constraint requirements.txt --editable

.PHONY: lab figures site test lint refresh lock

lab: $(VENV)/.base
	$(BIN)/izvestia lab $(ARGS)

figures: $(VENV)/.base
	$(BIN)/izvestia run $(ARGS)

refresh: $(VENV)/.base
	$(BIN)/izvestia refresh $(ARGS)

site: $(VENV)/.site
	$(BIN)/izvestia site --sliders $(ARGS)

# loadfile keeps a notebook's cells on one kernel.
test: $(VENV)/.test
	OMP_NUM_THREADS=1 $(BIN)/python -m pytest -q --nbval --nbval-current-env --nbval-cell-timeout 180 \
		-n auto --maxprocesses 8 --dist loadfile $(ARGS)

lint: $(VENV)/.test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# Needs uv.
lock:
	uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate --extra test \
		--no-emit-package izvestia pyproject.toml --output-file requirements.txt $(ARGS)

$(VENV)/.base: pyproject.toml requirements.txt
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Izvestia needs Python 3.11 or later: try make PYTHON=python3.12")'
	test -x $(BIN)/pip || $(PYTHON) -m venv $(VENV)
	@echo "Installing the pinned packages; this takes a minute or two, once."
	$(INSTALL) .
	@touch $@

$(VENV)/.site $(VENV)/.test: $(VENV)/.%: $(VENV)/.base
	$(INSTALL) ".[$*]"
	@touch $@
