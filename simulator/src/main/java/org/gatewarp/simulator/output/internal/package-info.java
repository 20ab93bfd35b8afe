/** Encodes changes as VCD and FST. It needs no names, so a worker can do it for its own slice. */
@NullMarked
package org.gatewarp.simulator.output.internal;

import org.jspecify.annotations.NullMarked;
