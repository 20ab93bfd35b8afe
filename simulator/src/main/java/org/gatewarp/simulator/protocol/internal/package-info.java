/** What the protocols share with those who link their workers. */
@NullMarked
package org.gatewarp.simulator.protocol.internal;

import org.jspecify.annotations.NullMarked;
