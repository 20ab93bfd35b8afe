/** Slices of time, and the strategy that moves a run into them and out again. */
@NullMarked
package org.gatewarp.simulator.slice.internal;

import org.jspecify.annotations.NullMarked;
