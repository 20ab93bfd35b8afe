/** Saving a run's committed state, and going on from it. */
@NullMarked
package org.gatewarp.simulator.checkpoint;

import org.jspecify.annotations.NullMarked;
