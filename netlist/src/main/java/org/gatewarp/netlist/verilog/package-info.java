/** Structural Verilog. */
@NullMarked
package org.gatewarp.netlist.verilog;

import org.jspecify.annotations.NullMarked;
