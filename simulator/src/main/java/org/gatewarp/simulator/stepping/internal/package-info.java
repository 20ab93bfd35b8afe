/** Real workers on one thread, each on a modelled clock: for simulated clusters, and for tests. */
@NullMarked
package org.gatewarp.simulator.stepping.internal;

import org.jspecify.annotations.NullMarked;
