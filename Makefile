PYTHON ?= python3
BIN := .venv/$(if $(filter Windows_NT,$(OS)),Scripts,bin)

.PHONY: run test check

run: .venv/base.stamp
	$(BIN)/reli run configs/asga_turbo.yaml

test: .venv/dev.stamp
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/pytest --numprocesses auto --dist worksteal

# One quick config of each study, against its committed results.
CHECKED := asga_turbo zhao_submarine pai_synthetic_machine pso_turbo_times wang_synthetic_a
check: .venv/base.stamp
	set -e; for name in $(CHECKED); do $(BIN)/reli check results/reference/$$name; done

.venv/base.stamp: pyproject.toml constraints.txt
	@echo "Making the virtual environment .venv"
	@$(PYTHON) -m venv .venv
	@echo "Installing reli and its libraries there. This takes about a minute, once."
	@$(BIN)/python scripts/install.py --editable .
	@touch $@

.venv/dev.stamp: .venv/base.stamp
	@echo "Installing torch, Dask, Optuna and the test tools. This takes a few minutes, once."
	@$(BIN)/python scripts/install.py --editable ".[all,dev]"
	@touch $@
