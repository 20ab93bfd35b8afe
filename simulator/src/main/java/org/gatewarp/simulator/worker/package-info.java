/** The Time Warp loop, and workers as threads. */
@NullMarked
package org.gatewarp.simulator.worker;

import org.jspecify.annotations.NullMarked;
