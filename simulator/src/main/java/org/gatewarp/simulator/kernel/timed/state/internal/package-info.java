/** The state of a run, and what both loops use to advance it and to report on it. */
@NullMarked
package org.gatewarp.simulator.kernel.timed.state.internal;

import org.jspecify.annotations.NullMarked;
