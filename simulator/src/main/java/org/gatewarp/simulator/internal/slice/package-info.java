/** What passes between a coordinator and workers that each simulate slices of a run's time. */
@NullMarked
package org.gatewarp.simulator.internal.slice;

import org.jspecify.annotations.NullMarked;
