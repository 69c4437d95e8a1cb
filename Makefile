# Without uv on the PATH, install it into a private virtual environment.
UV := $(or $(shell command -v uv),.uv/bin/uv)

.PHONY: repro test lint lab

repro: $(UV)
	$(UV) run dvc repro

test: $(UV)
	$(UV) run pytest

lint: $(UV)
	$(UV) run ruff check
	$(UV) run ruff format --check
	$(UV) run mypy

lab: $(UV)
	$(UV) run jupyter lab notebooks

.uv/bin/uv:
	python3 -m venv .uv
	.uv/bin/python -m pip install --quiet uv
