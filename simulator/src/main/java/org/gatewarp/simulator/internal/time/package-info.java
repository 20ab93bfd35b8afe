/** Virtual time, and logs in its order. Internal: it carries no promise. */
@NullMarked
package org.gatewarp.simulator.internal.time;

import org.jspecify.annotations.NullMarked;
