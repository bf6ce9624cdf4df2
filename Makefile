# The first of these on the PATH that is Python 3.11 or newer. Or name one: make run PYTHON=...
PYTHON ?= $(shell for p in python3 python3.14 python3.13 python3.12 python3.11 python; do \
	$$p -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && echo $$p && break; done)
BIN := .venv/bin
# Two test processes that each start several BLAS threads would only wait for each other.
PYTEST := env OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest \
	-n 2 --dist loadfile --no-loadscope-reorder

.PHONY: run test test-lowest lint lint-js bench

run: .venv/.run
	$(BIN)/anomaly-lab $(ARGS)

test: .venv/.dev
	$(PYTEST) $(ARGS)

# The core's tests, with each library at the lower bound that requirements.txt gives it.
# The slow tests on the real logs are left to `make test`.
test-lowest: .venv/.lowest
	ANOMALY_LAB_DATA= PYTHONPATH=.venv/lowest $(PYTEST) tests/core -k 'not dask' $(ARGS)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# The only target that needs Node.
lint-js: node_modules/.package-lock.json
	npm run --silent lint

bench: .venv/.dev
	$(BIN)/python -m benchmarks $(ARGS)

$(BIN)/pip:
	@test -n "$(PYTHON)" || { echo "Anomaly Lab needs Python 3.11 or newer."; exit 1; }
	$(PYTHON) -m venv .venv

.venv/.run: pyproject.toml requirements.txt constraints.txt | $(BIN)/pip
	$(BIN)/pip install --quiet --constraint constraints.txt --editable .
	@touch $@

.venv/.dev: pyproject.toml requirements.txt constraints.txt | $(BIN)/pip
	$(BIN)/pip install --quiet --constraint constraints.txt --editable ".[dev,dask]"
	@touch $@ .venv/.run

.venv/.lowest: requirements.txt | .venv/.dev
	rm -rf .venv/lowest
	$(BIN)/pip install --quiet --no-deps --no-compile --target .venv/lowest \
		$$(grep -v -e plotly -e streamlit requirements.txt | sed 's/>=/==/')
	@touch $@

node_modules/.package-lock.json: package-lock.json
	npm ci --ignore-scripts --no-audit --no-fund
