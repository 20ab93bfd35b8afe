/**
 * The kernel for any clocking and any delays; start at {@link
 * org.gatewarp.simulator.kernel.timed.internal.TimedKernel}.
 */
@NullMarked
package org.gatewarp.simulator.kernel.timed.internal;

import org.jspecify.annotations.NullMarked;
