/** Replays of a test with delays, each beside the replay without, on any workers. */
@NullMarked
package org.gatewarp.simulator.corner.internal;

import org.jspecify.annotations.NullMarked;
