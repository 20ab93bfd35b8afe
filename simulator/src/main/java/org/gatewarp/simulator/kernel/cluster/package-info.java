/** Time Warp with clusters of gates as LPs. */
@NullMarked
package org.gatewarp.simulator.kernel.cluster;

import org.jspecify.annotations.NullMarked;
