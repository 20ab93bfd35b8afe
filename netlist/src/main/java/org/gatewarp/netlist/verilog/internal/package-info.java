/**
 * From Verilog's text to modules; start at {@link
 * org.gatewarp.netlist.verilog.internal.VerilogSources}.
 */
@NullMarked
package org.gatewarp.netlist.verilog.internal;

import org.jspecify.annotations.NullMarked;
