/** What runs before the next communication point. */
@NullMarked
package org.gatewarp.simulator.schedule;

import org.jspecify.annotations.NullMarked;
