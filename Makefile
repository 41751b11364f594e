# Every target sets up what it needs. `make demo EXAMPLE=erp` runs the other example.
PYTHON ?= python3
VENV ?= .venv
EXAMPLE ?= shop

BIN := $(VENV)/bin
DEMO := build/demo/$(EXAMPLE)
BUNDLED := $(patsubst schemas/%.yml,%,$(wildcard schemas/*.yml))
inputs = schemas/$(1).yml workloads/$(1).yml

.PHONY: demo test gate layouts lint format clean

demo: $(VENV)/.installed
	$(BIN)/hyrise-advise init $(DEMO) --example $(EXAMPLE) --force
	$(BIN)/hyrise-advise recommend $(DEMO)/schema.yml $(DEMO)/workload.yml -o $(DEMO)/layout.yml
	$(BIN)/hyrise-advise validate $(DEMO)/schema.yml $(DEMO)/workload.yml --layout $(DEMO)/layout.yml

test: lint gate
	$(BIN)/pytest --numprocesses auto --maxprocesses 4

# Holds each bundled example to its committed layout, so a change of prices cannot go unseen.
gate: $(BUNDLED:%=gate-%)

gate-%: $(VENV)/.installed-dev
	$(BIN)/hyrise-advise check $(call inputs,$*) --layout examples/layouts/$*.yml

layouts: $(BUNDLED:%=layout-%)

layout-%: $(VENV)/.installed-dev
	$(BIN)/hyrise-advise recommend $(call inputs,$*) -o examples/layouts/$*.yml >/dev/null

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

format: $(VENV)/.installed-dev
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .

clean:
	rm -rf $(VENV) build dist

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: name one, as in make PYTHON=python3.12")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	@touch $@

$(VENV)/.installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[dev]'
	@touch $@ $(VENV)/.installed
