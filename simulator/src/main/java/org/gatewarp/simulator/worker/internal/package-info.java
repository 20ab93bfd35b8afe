/** What passes between a coordinator and workers that each simulate slices of a run's time. */
@NullMarked
package org.gatewarp.simulator.worker.internal;

import org.jspecify.annotations.NullMarked;
