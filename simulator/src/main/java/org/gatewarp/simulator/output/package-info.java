/** Writers and checkers of committed results. */
@NullMarked
package org.gatewarp.simulator.output;

import org.jspecify.annotations.NullMarked;
