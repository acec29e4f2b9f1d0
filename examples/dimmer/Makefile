# With myhdl-tcon installed, `make` passes and `make BUG=1` fails.
BUG ?= 0

SIM ?= icarus
SIM_BUILD = build/bug$(BUG)
COCOTB_RESULTS_FILE = build/results.xml
TOPLEVEL_LANG = verilog
VERILOG_SOURCES = dimmer.v
COMPILE_ARGS += -Pdimmer.BUG=$(BUG)
COCOTB_TOPLEVEL = dimmer
COCOTB_TEST_MODULES = test_dimmer

include $(shell cocotb-config --makefiles)/Makefile.sim
