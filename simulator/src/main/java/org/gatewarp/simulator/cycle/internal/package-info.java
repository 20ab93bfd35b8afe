/** Boolean logic as a program, and its way from interpreted to compiled. */
@NullMarked
package org.gatewarp.simulator.cycle.internal;

import org.jspecify.annotations.NullMarked;
