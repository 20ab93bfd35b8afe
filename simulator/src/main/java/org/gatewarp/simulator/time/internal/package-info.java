/** Virtual time, and logs in its order. */
@NullMarked
package org.gatewarp.simulator.time.internal;

import org.jspecify.annotations.NullMarked;
