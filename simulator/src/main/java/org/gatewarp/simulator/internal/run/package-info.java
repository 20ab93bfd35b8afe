/** Runs of lowered designs, and runs that are stepped. Internal: it carries no promise. */
@NullMarked
package org.gatewarp.simulator.internal.run;

import org.jspecify.annotations.NullMarked;
