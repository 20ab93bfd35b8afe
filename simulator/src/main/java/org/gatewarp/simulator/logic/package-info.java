/** The sequential kernels, and the fragments of a circuit that they run. */
@NullMarked
package org.gatewarp.simulator.logic;

import org.jspecify.annotations.NullMarked;
