# An ordinary Makefile: `make` tests the RTL, and `make GATES=yes` the netlist. For delays and checks:
#   gatewarp with --take divider --sdf ../cells/divider.sdf -- make GATES=yes
SIM ?= icarus
TOPLEVEL_LANG ?= verilog

ifneq ($(GATES),yes)
SIM_BUILD = sim_build/rtl
VERILOG_SOURCES += $(CURDIR)/divider_rtl.v
else
SIM_BUILD = sim_build/gl
VERILOG_SOURCES += $(CURDIR)/../cells/tiny.v $(CURDIR)/../cells/divider.v
endif

VERILOG_SOURCES += $(CURDIR)/tb.v
COCOTB_TOPLEVEL = tb
COCOTB_TEST_MODULES = test_divider

include $(shell cocotb-config --makefiles)/Makefile.sim
