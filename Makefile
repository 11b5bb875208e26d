# Every target sets up what it needs in .venv, except `lowest`, which has its own environment.
PYTHON ?= python3
BIN := .venv/bin
BENCHMARKS ?= $(filter-out benchmarks/baseline.py,$(wildcard benchmarks/*.py))
EXTRAS := dev,docs,cluster
PACKAGES := support notation symbolic numeric derivations device report cli

# The tests start hundreds of interpreters, and each would compile every module anew.
unexport PYTHONDONTWRITEBYTECODE

# uv installs five times faster than pip, but does not read pip's settings, so pip takes over if it fails.
export UV_COMPILE_BYTECODE ?= 1
install = $(BIN)/uv pip install --quiet --python $(1)/bin/python $(2) \
	|| $(BIN)/pip --python $(1)/bin/python install --quiet --disable-pip-version-check $(2)

.PHONY: verify test pytest lowest lint emit findings docs tutorials notebooks bench clean

verify: .venv/.core
	$(BIN)/spectaq verify

test: lint pytest

pytest: .venv/.dev
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n auto --dist loadgroup

# The main commands, installed with the lowest version of each dependency. Those have wheels for Python 3.11 and 3.12.
lowest: .lowest/.floors
	$(call install,.lowest,--requirement .lowest/floors.txt .)
	OPENBLAS_NUM_THREADS=1 .lowest/bin/python .ci/main_commands.py

.lowest/.floors: pyproject.toml .ci/floors.py | $(BIN)/uv
	$(PYTHON) -m venv --clear --without-pip .lowest
	$(PYTHON) .ci/floors.py > .lowest/floors.txt
	$(call install,.lowest,--requirement .lowest/floors.txt)
	touch $@

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	mkdir -p .mypy-path && ln -sfn .. .mypy-path/spectaq
	MYPYPATH=.mypy-path $(BIN)/mypy -m spectaq.__main__ $(PACKAGES:%=-p spectaq.%)

emit: .venv/.core
	$(BIN)/python -m spectaq.symbolic.emit numeric/emitted.py

findings: .venv/.core
	$(BIN)/python -m spectaq.report.findings docs

docs: .venv/.docs
	rm -rf out/docs
	$(BIN)/python -m sphinx --quiet --fail-on-warning --keep-going docs out/docs

# Run the code in the README and the manual, and rewrite the output and the pictures that they show.
tutorials: .venv/.dev
	REWRITE_PAGES=1 OPENBLAS_NUM_THREADS=1 $(BIN)/pytest tests/docs/test_pages.py

notebooks: .venv/.notebooks
	$(BIN)/python -m ipykernel install --sys-prefix --name spectaq
	JUPYTER_PREFER_ENV_PATH=1 $(BIN)/jupyter-nbconvert --to html --execute --ExecutePreprocessor.kernel_name=spectaq \
		--output-dir out/notebooks notebooks/*.ipynb

bench: .venv/.dev
	set -e; for script in $(BENCHMARKS); do $(BIN)/python $$script; done

clean:
	rm -rf .venv .lowest .mypy-path build out *.egg-info

$(BIN)/uv:
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check uv

.venv/.core: pyproject.toml | $(BIN)/uv
	$(call install,.venv,-e .)
	touch $@

.venv/.notebooks: pyproject.toml | $(BIN)/uv
	$(call install,.venv,-e ".[notebooks]")
	touch $@ .venv/.core

.venv/.docs: pyproject.toml | $(BIN)/uv
	$(call install,.venv,-e ".[docs]")
	touch $@ .venv/.core

.venv/.dev: pyproject.toml | $(BIN)/uv
	$(call install,.venv,-e ".[$(EXTRAS)]")
	touch $@ .venv/.docs .venv/.core
