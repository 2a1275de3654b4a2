.DEFAULT_GOAL := build
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
# cython-lint looks for pycodestyle on the path.
lint: export PATH := $(abspath $(BIN)):$(PATH)
CYTHON_SOURCES := $(shell find sgraph tests -name '*.pyx' -o -name '*.pxd' -o -name '*.pxi')

.PHONY: build demo test sanitize lint bench clean

$(VENV)/installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet "setuptools>=77" "Cython>=3.1"
	$(BIN)/python setup.py --quiet build_ext --inplace
	$(BIN)/pip install --quiet --no-build-isolation --editable ".[all,dev]"
	touch $@

build: $(VENV)/installed
	$(BIN)/python setup.py --quiet build_ext --inplace

demo: build
	$(BIN)/sgraph solve examples/three-products.toml

test: build
	$(BIN)/pytest -q

# A copy of the package is built for this, so that the fast build stays in place.
sanitize: $(VENV)/installed
	SGRAPH_BUILD=debug $(BIN)/python setup.py --quiet build --build-lib build/sanitized
	LD_PRELOAD=$$($(CC) -print-file-name=libasan.so):$$($(CC) -print-file-name=libstdc++.so) \
		ASAN_OPTIONS=detect_leaks=0 PYTHONMALLOC=malloc PYTHONPATH=$(CURDIR)/build/sanitized \
		$(BIN)/pytest -q --capture=sys

lint: $(VENV)/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/cython-lint $(CYTHON_SOURCES)
	$(BIN)/mypy

bench: build
	$(BIN)/pytest bench

clean:
	rm -rf build dist *.egg-info
	find sgraph -name '*.so' -delete
