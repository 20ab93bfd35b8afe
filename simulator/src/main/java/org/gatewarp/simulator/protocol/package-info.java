/** Cancellation, flow control and GVT. */
@NullMarked
package org.gatewarp.simulator.protocol;

import org.jspecify.annotations.NullMarked;
