/** The proof of which timing cannot be observed, its guard, and the logic that runs without it. */
@NullMarked
package org.gatewarp.simulator.kernel.timed.settled.internal;

import org.jspecify.annotations.NullMarked;
