/** From Verilog's text to modules. Internal: it carries no promise. */
@NullMarked
package org.gatewarp.netlist.internal.verilog;

import org.jspecify.annotations.NullMarked;
