/** The level loop, which runs a whole cycle in one pass over the cells. */
@NullMarked
package org.gatewarp.simulator.kernel.timed.levels.internal;

import org.jspecify.annotations.NullMarked;
