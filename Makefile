PYTHON ?= python3
VENV ?= .venv
BENCH_VENV ?= .venv-bench
EXTRAS ?= test
PEERS = apportionment votelib voting biprop largest-remainder iteround interregnum
SOURCES := pyproject.toml CMakeLists.txt $(shell find cmake kernel -type f) \
	$(shell find src -name '*.py' -o -name '*.pyi') $(wildcard src/evencut/web/static/*)

.PHONY: web demo test bench setup clean

demo: $(VENV)/.product
	$(VENV)/bin/evencut --version
	$(VENV)/bin/evencut cut examples/boards.csv -k 16 --kerf 3mm --trim 10mm --step 1mm

web: $(VENV)/.web
	$(VENV)/bin/evencut serve $(FLAGS)

test: setup
	$(VENV)/bin/python -m pytest -n auto --maxprocesses 8 $(TESTS)

bench: $(BENCH_VENV)/.peers
	$(BENCH_VENV)/bin/python benchmarks/report.py $(ONLY)

setup: $(VENV)/.extras

clean:
	rm -rf .venv .venv-bench build dist

$(VENV)/.product: $(SOURCES) | $(VENV)/bin/pip
	$(VENV)/bin/pip install --quiet --disable-pip-version-check .
	@touch $@

$(VENV)/.web: $(SOURCES) | $(VENV)/bin/pip
	@echo "Installing evencut into $(VENV). This takes a minute or two, once."
	$(VENV)/bin/pip install --quiet --disable-pip-version-check ".[web,arrow]"
	@touch $@ $(VENV)/.product

$(VENV)/.extras: $(SOURCES) | $(VENV)/bin/pip
	$(VENV)/bin/pip install --quiet --disable-pip-version-check ".[$(EXTRAS)]"
	@touch $@ $(VENV)/.product

# The peers, some of them GPL, stay out of the product's own environment.
$(BENCH_VENV)/.peers: $(SOURCES) | $(BENCH_VENV)/bin/pip
	$(BENCH_VENV)/bin/pip install --quiet --disable-pip-version-check ".[arrow,dask,web]" playwright $(PEERS)
	@touch $@

%/bin/pip:
	$(PYTHON) -m venv $*
