/** What passes and kernels know of a flat circuit beyond its gates: its cells, clocks and ports. */
@NullMarked
package org.gatewarp.netlist.circuit.internal;

import org.jspecify.annotations.NullMarked;
