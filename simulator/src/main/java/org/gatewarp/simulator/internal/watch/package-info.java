/** What kernels keep for those who watch a run. Internal: it carries no promise. */
@NullMarked
package org.gatewarp.simulator.internal.watch;

import org.jspecify.annotations.NullMarked;
