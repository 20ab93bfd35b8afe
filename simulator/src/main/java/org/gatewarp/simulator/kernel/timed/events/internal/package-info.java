/** The event loop, which runs any design a tick at a time. */
@NullMarked
package org.gatewarp.simulator.kernel.timed.events.internal;

import org.jspecify.annotations.NullMarked;
