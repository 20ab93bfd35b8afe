/** The compiled design: the tables that never change during a run. */
@NullMarked
package org.gatewarp.simulator.kernel.timed.design.internal;

import org.jspecify.annotations.NullMarked;
