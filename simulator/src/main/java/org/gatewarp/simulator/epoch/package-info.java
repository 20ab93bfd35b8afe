/** Stretches of virtual time: the unit in which work is granted and results come back. */
@NullMarked
package org.gatewarp.simulator.epoch;

import org.jspecify.annotations.NullMarked;
