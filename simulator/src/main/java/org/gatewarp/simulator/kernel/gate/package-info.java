/** Time Warp with each gate as an LP. */
@NullMarked
package org.gatewarp.simulator.kernel.gate;

import org.jspecify.annotations.NullMarked;
