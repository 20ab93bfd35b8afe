/** The choice of engine and kernel, runs of lowered designs, and runs that are stepped. */
@NullMarked
package org.gatewarp.simulator.run.internal;

import org.jspecify.annotations.NullMarked;
