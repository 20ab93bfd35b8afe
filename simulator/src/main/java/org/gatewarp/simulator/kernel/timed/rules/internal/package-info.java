/** What a change of its pins does to one cell: its output, delay, stored value and checks. */
@NullMarked
package org.gatewarp.simulator.kernel.timed.rules.internal;

import org.jspecify.annotations.NullMarked;
