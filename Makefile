# Each target sets up what it needs inside this folder: nothing is installed system-wide.
PYTHON ?= python3
BIN := .venv/bin
SANITIZED := build/sanitized
FLOORS := build/floors
CPP := $(shell find cpp -type f)
CORE := CMakeLists.txt $(CPP)
KERNEL_TESTS := tests/model tests/constraints tests/solver tests/certify
BUILD_TOOLS := scikit-build-core nanobind cmake ninja
LIST_EXTRA := import sys, tomllib; project = tomllib.load(open("pyproject.toml", "rb"))["project"]; \
	print(*project["optional-dependencies"][sys.argv[1]], sep="\n")
EDITABLE := install --quiet --no-build-isolation
WERROR := --config-settings=cmake.define.MAKESPAN_WERROR=$(if $(CI),ON,OFF)
TOO_OLD := makespan needs Python 3.11 or later. Name one, as in: make PYTHON=python3.13
# One worker a core. More than eight spend longer on collecting the tests than they save.
PYTEST := -m pytest -q --numprocesses=auto --maxprocesses=8 --dist=worksteal

.PHONY: demo test test-long docs lint sanitize floors packaging wheels portability bench clean

demo: .venv/core
	$(BIN)/makespan solve examples/renders.csv -m 4

test: .venv/core .venv/extra-test
	$(BIN)/python $(PYTEST) -m "not long" $(ARGS)

test-long: .venv/core .venv/extra-test
	$(BIN)/python $(PYTEST) -m long $(ARGS)

docs: .venv/core .venv/extra-test .venv/extra-docs
	$(BIN)/python -m pytest -q tests/test_docs.py
	$(BIN)/sphinx-build --quiet --fail-on-warning --fresh-env docs build/docs
	@echo "The manual is in build/docs/index.html"

lint: .venv/core .venv/extra-test .venv/extra-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	@$(BIN)/clang-format --dry-run --Werror $(CPP) backend/probe.cpp
	$(BIN)/mypy
	$(BIN)/python .ci/check_stub.py

# Python itself is not instrumented, so the sanitizer's runtime has to be loaded first.
sanitize: $(SANITIZED)/core
	LD_PRELOAD="$$($(CXX) -print-file-name=libasan.so) $$($(CXX) -print-file-name=libstdc++.so)" \
	ASAN_OPTIONS=detect_leaks=0 $(SANITIZED)/bin/python $(PYTEST) --capture=sys $(KERNEL_TESTS) $(ARGS)

# The tests again, with each dependency at the oldest release that pyproject.toml allows.
# The doctests are left out, as pytest 7.0 cannot collect them with this import mode.
floors: $(FLOORS)/core
	$(FLOORS)/bin/python $(PYTEST) -o addopts= -ra --import-mode=importlib -p no:randomly $(ARGS)

packaging:
	PYTHON=$(PYTHON) bash .ci/packaging

wheels:
	PYTHON=$(PYTHON) bash .ci/wheels

portability: wheels
	PYTHON=$(PYTHON) bash .ci/portability

bench: .venv/core .venv/extra-bench
	PYTHONPATH=tests $(BIN)/python benchmarks/run.py $(ARGS)

clean:
	rm -rf .venv build dist

# toolchain.py names a compiler to install, if the machine has none.
.venv/tools $(SANITIZED)/tools:
	@$(PYTHON) -c 'import sys; sys.version_info < (3, 11) and sys.exit("$(TOO_OLD)")'
	$(PYTHON) -m venv $(@D)
	compiler=$$($(PYTHON) backend/toolchain.py) && \
		$(@D)/bin/pip install --quiet $(BUILD_TOOLS) $$compiler
	touch $@

.venv/core: pyproject.toml $(CORE) .venv/tools
	$(BIN)/pip $(EDITABLE) $(WERROR) --config-settings=build-dir=build/core -e .
	touch $@

# An extra is installed apart from the package, so that what comes as source is built in isolation.
.venv/extra-%: pyproject.toml | .venv/core
	$(BIN)/python -c '$(LIST_EXTRA)' $* >$@.txt
	$(BIN)/pip install --quiet --requirement $@.txt
	touch $@

$(SANITIZED)/core: pyproject.toml $(CORE) $(SANITIZED)/tools
	$(@D)/bin/pip $(EDITABLE) $(WERROR) --config-settings=build-dir=$(@D)/cmake \
		--config-settings=cmake.define.MAKESPAN_SANITIZE=ON \
		--config-settings=cmake.build-type=RelWithDebInfo --config-settings=install.strip=false \
		-e . pytest pytest-xdist pandas
	touch $@

$(FLOORS)/tools: pyproject.toml .ci/floors.py
	$(PYTHON) -m venv $(@D)
	$(PYTHON) .ci/floors.py >$(@D)/pins.txt
	compiler=$$($(PYTHON) backend/toolchain.py) && \
		$(@D)/bin/pip install --quiet --constraint $(@D)/pins.txt $(BUILD_TOOLS) $$compiler
	$(PYTHON) -c '$(LIST_EXTRA)' test >$(@D)/extra.txt
	$(@D)/bin/pip install --quiet --no-compile --constraint $(@D)/pins.txt --requirement $(@D)/extra.txt
	touch $@

$(FLOORS)/core: $(CORE) $(FLOORS)/tools
	$(@D)/bin/pip $(EDITABLE) --no-compile --constraint $(@D)/pins.txt \
		--config-settings=build-dir=$(@D)/cmake -e .
	touch $@
