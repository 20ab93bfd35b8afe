/**
 * The kernel for any clocking and any delays; start at {@link
 * org.gatewarp.simulator.internal.timed.TimedKernel}. Internal: it carries no promise.
 */
@NullMarked
package org.gatewarp.simulator.internal.timed;

import org.jspecify.annotations.NullMarked;
