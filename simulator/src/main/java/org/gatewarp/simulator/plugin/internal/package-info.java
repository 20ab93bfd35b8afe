/** Classes that users bring: schedulers and models. */
@NullMarked
package org.gatewarp.simulator.plugin.internal;

import org.jspecify.annotations.NullMarked;
