# `make` tests the RTL. `make GATES=yes` tests the netlist, with its delays and timing checks, in Gatewarp.
SIM ?= icarus
TOPLEVEL_LANG ?= verilog
GATEWARP ?= gatewarp

ifneq ($(GATES),yes)
SIM_BUILD = sim_build/rtl
VERILOG_SOURCES += $(CURDIR)/divider_rtl.v
else
SIM_BUILD = sim_build/gl
VERILOG_SOURCES += $(SIM_BUILD)/divider.v
SIM_ARGS += -M $(SIM_BUILD) -m gatewarp
endif

VERILOG_SOURCES += $(CURDIR)/tb.v
COCOTB_TOPLEVEL = tb
COCOTB_TEST_MODULES = test_divider

include $(shell cocotb-config --makefiles)/Makefile.sim

sim_build/gl/divider.v: ../cells/divider.v ../cells/divider.sdf ../cells/tiny.lib
	$(GATEWARP) bridge ../cells/divider.v --liberty ../cells/tiny.lib --sdf ../cells/divider.sdf \
	  --fst $(@D)/divider.fst --out $(@D)
