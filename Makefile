PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint bench docs

demo: .venv/.installed
	$(BIN)/telrel demo --out out/demo

test: .venv/.installed
	$(BIN)/pytest -n auto

lint: .venv/.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	cd examples/telrel-sla && MYPYPATH=../.. ../../$(BIN)/mypy --follow-imports=silent

bench: .venv/.installed
	$(BIN)/python -m compileall -q telrel_core plugins
	$(BIN)/python benchmarks/run_all.py

docs: .venv/.installed
	$(BIN)/python docs/generate.py
	$(BIN)/python docs/pictures.py
	$(BIN)/python docs/report_picture.py

.venv/.installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@
