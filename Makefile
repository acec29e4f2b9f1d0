# Each target first installs what it needs: Python packages into .venv, the rest with apt-get.
export PYTHON ?= python3
INPUT ?=
SUITE ?= ci
ARGS ?=

BIN := .venv/bin
export PATH := $(CURDIR)/$(BIN):$(PATH)
# Hundreds of jobs start Python afresh, and would each compile what they import.
unexport PYTHONDONTWRITEBYTECODE
TO_RUN := python3 python3-venv python3-dev iverilog g++
TO_TEST := $(TO_RUN) liblz4-dev zlib1g-dev git clang chromium sigrok-cli qflow-tech-osu018

.PHONY: sim test test-all lint regress mutate prove signoff verilog clean to-run to-test

sim: to-run
ifeq ($(strip $(INPUT)$(ARGS)),)
	$(BIN)/tcon patents
else
	$(BIN)/tcon sim $(or $(INPUT),sample:coffee) $(ARGS)
endif

test: to-test
	$(BIN)/pytest -q -n auto --dist worksteal -m 'not slow'
	$(BIN)/tcon regress --suite ci --skip-slow

test-all: to-test
	$(BIN)/pytest -q -n auto --dist worksteal
	$(BIN)/tcon regress --suite ci

lint: to-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

regress: to-run
	$(BIN)/tcon regress --suite $(SUITE) $(ARGS)

mutate prove: to-test
	$(BIN)/tcon $@ $(ARGS)

signoff: to-test
	@scripts/system-packages opensta
	$(BIN)/tcon signoff $(ARGS)
	$(if $(ARGS),,$(BIN)/pytest -q -n auto --dist worksteal -m slow)

verilog: to-run
	rm -rf build/verilog
	$(BIN)/tcon generate --out build/verilog
	rm -f verilog/*.v
	mkdir -p verilog
	cp build/verilog/*.v build/verilog/tcon.f build/verilog/settings.json verilog

clean:
	rm -rf build

to-run:
	@scripts/system-packages $(TO_RUN)
	@$(MAKE) --no-print-directory -s .venv/.samples

to-test:
	@scripts/system-packages $(TO_TEST)
	@$(MAKE) --no-print-directory -s .venv/.dev

# The file's name is the extra that was installed.
.venv/.samples .venv/.dev: pyproject.toml constraints.txt
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	echo "Installing Python packages into .venv"
	$(BIN)/pip install -q --disable-pip-version-check -c constraints.txt -e '.[$(@F:.%=%)]'
	touch $@ .venv/.samples
