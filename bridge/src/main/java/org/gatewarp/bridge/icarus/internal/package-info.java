/** What Icarus Verilog is given: a module in place of the netlist, and the VPI module. */
@NullMarked
package org.gatewarp.bridge.icarus.internal;

import org.jspecify.annotations.NullMarked;
