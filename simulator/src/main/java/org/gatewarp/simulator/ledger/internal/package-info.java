/** Clocks that are modelled, and go by the work that is done. */
@NullMarked
package org.gatewarp.simulator.ledger.internal;

import org.jspecify.annotations.NullMarked;
