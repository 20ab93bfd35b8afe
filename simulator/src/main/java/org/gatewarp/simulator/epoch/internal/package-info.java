/** The one loop that grants epochs and collects their results. */
@NullMarked
package org.gatewarp.simulator.epoch.internal;

import org.jspecify.annotations.NullMarked;
