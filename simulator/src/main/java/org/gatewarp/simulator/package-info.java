/** Running a netlist: start at {@link org.gatewarp.simulator.Simulation}. */
@NullMarked
package org.gatewarp.simulator;

import org.jspecify.annotations.NullMarked;
