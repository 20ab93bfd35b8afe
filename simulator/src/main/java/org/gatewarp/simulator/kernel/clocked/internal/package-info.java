/** The word kernel on a design with resets, clock gates and latches, half a cycle at a time. */
@NullMarked
package org.gatewarp.simulator.kernel.clocked.internal;

import org.jspecify.annotations.NullMarked;
