/** What the event loop needs to follow a testbench when some cells take no time. */
@NullMarked
package org.gatewarp.simulator.kernel.timed.testbench.internal;

import org.jspecify.annotations.NullMarked;
