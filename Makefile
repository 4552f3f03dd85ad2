# Needs Python 3.11 or later and make. Every target sets up its own environment in .venv.
PYTHON ?= python3
BIN := .venv/bin
# Tests and benchmarks start many processes, which are slow to start without cached bytecode.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test lint wheel-check corpus bench formal docs

demo: .venv/base
	cat examples/items.csv
	$(BIN)/refpk solve examples/items.csv --capacity 50 --eps 1/10 --method paper
	$(BIN)/refpk certify examples/items.csv --capacity 50 --eps 1/10 --method paper

test: .venv/dev
	$(BIN)/python -m refpk.compiled
	$(BIN)/pytest -q -n 2

lint: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

wheel-check:
	PYTHON=$(PYTHON) bash .ci/check-install

docs: .venv/dev
	$(BIN)/mkdocs build --quiet

corpus: .venv/base
	$(BIN)/python -m corpus.build

bench: .venv/bench
	$(BIN)/python -m benchmarks $(ONLY)

# Optional, and needs Coq: see docs/reference/formal.md.
formal: build/refpk-formal
	@cat build/formal/assumptions.txt

build/refpk-formal: $(wildcard verify/formal/*)
	bash verify/formal/build.sh build

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/base: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q -e .
	@touch $@

.venv/dev .venv/bench: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q -e '.[$(@F)]'
	@touch $@
