/** What a worker counts and times. */
@NullMarked
package org.gatewarp.simulator.ledger;

import org.jspecify.annotations.NullMarked;
