PYTHON ?= python3
BIN := .venv/bin
# Subprocesses need cached bytecode to start quickly, and idle BLAS threads would spin.
PYTEST := PYTHONDONTWRITEBYTECODE= OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -rs --numprocesses 2

.PHONY: demo test lint pytest crosscheck bench pictures format clean

demo: .venv/.runtime
	$(BIN)/ifsrender scenes/fern.yaml -o out/fern.png
	@echo "Rendered out/fern.png"

test: .venv/.dev
	$(MAKE) --jobs 2 --no-print-directory lint pytest

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

pytest: .venv/.dev
	$(PYTEST) --dist loadfile --no-loadscope-reorder --ignore tests/crosschecks

# Properties of seeded random systems, and the slowest tests. SEED=7 takes other systems.
crosscheck: .venv/.dev
	SEED=$(SEED) $(PYTEST) --dist worksteal tests/crosschecks

bench: .venv/.runtime
	$(BIN)/python -m benchmark $(ONLY)

# Renders again each picture that the manual shows.
pictures: .venv/.dev
	for name in $(filter-out warp-% variations preview fit,$(basename $(notdir $(wildcard docs/images/*.png)))); do \
		$(BIN)/ifsrender scenes/$$name.* --size 400 $$(grep -q '^figure' scenes/$$name.* && \
			echo --set figure.dpi=127) -o docs/images/$$name.png || exit; done
	$(BIN)/ifsrender warp docs/images/warp-picture.png scenes/warp-source.yaml \
		scenes/warp-target.yaml -o docs/images/warp-result.png
	$(BIN)/python -m docs.fit_figure
	$(BIN)/python -m docs.variation_sheet
	$(BIN)/python -m docs.preview_screenshot

format: .venv/.dev
	$(BIN)/ruff format .
	$(BIN)/ruff check --fix .

clean:
	rm -rf .venv out dist .mypy_cache .pytest_cache .ruff_cache

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit("Python 3.11 or later is needed: make PYTHON=python3.11" \
		if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv .venv

.venv/.runtime: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	@touch $@

.venv/.dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --no-compile --editable '.[dev]'
	@touch $@ .venv/.runtime
