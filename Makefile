# Without uv on the PATH, install it into a private virtual environment.
BIN := .uv/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
PYTHON := $(if $(filter Windows_NT,$(OS)),python,python3)
UV := $(or $(shell command -v uv),$(BIN)/uv)

.PHONY: setup peers repro verify test quick compat lint lab oldest newest

# `uv run dvc repro`, without its routine remarks and with a summary.
repro: $(UV)
	$(UV) run python -m bikp.study.repro

verify: $(UV)
	$(UV) run python -m bikp.study.verify

# `--inexact` keeps whatever else is installed, such as the peers.
setup: $(UV)
	$(UV) sync --inexact

peers: $(UV)
	$(UV) sync --inexact --group peers

test: $(UV)
	$(UV) run pytest

quick: $(UV)
	$(UV) run pytest -m "not slow"

compat: $(UV)
	$(UV) run pytest -m compat

lint: $(UV)
	$(UV) run ruff check
	$(UV) run ruff format --check
	$(UV) run mypy

oldest newest: $(UV)
	UV=$(UV) bash .ci/$@

lab: $(UV)
	$(UV) run jupyter lab notebooks

$(BIN)/uv:
	$(PYTHON) -m venv .uv
	$(BIN)/python -m pip install --quiet uv
