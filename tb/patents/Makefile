# A plain cocotb Makefile. With myhdl-tcon installed, or .venv active:
#     make PATENT=gamma_dimming
# PATENT is gamma_dimming, data_dimming, region_dimming, color_correction or oled_care.
# RTL=DIR tests that folder's Verilog instead, which must be built from the same settings.
PATENT ?= data_dimming
HERE := $(dir $(abspath $(lastword $(MAKEFILE_LIST))))

ifeq ($(wildcard $(HERE)$(PATENT).toml),)
$(error PATENT=$(PATENT) is not one of: $(basename $(notdir $(wildcard $(HERE)*.toml))))
endif
ifndef RTL
RTL := build/$(PATENT)/rtl
ifeq ($(shell tcon generate --config $(HERE)$(PATENT).toml --out $(RTL)),)
$(error tcon generate failed)
endif
endif

SIM ?= icarus
SIM_BUILD = build/$(PATENT)/$(SIM)
COCOTB_RESULTS_FILE = build/$(PATENT)/results.xml
TOPLEVEL_LANG = verilog
VERILOG_SOURCES = $(HERE)../harness/tcon_system_collisions.v $(wildcard $(RTL)/*.v)
COCOTB_TOPLEVEL = tcon_top
COCOTB_TEST_MODULES ?= tb.patents.test_$(PATENT)

include $(shell cocotb-config --makefiles)/Makefile.sim

# Another RTL folder may have older files than the last build.
$(shell rm -f $(SIM_BUILD)/sim.vvp)
