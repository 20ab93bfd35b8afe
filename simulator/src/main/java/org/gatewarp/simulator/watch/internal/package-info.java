/** What kernels keep for those who watch a run. */
@NullMarked
package org.gatewarp.simulator.watch.internal;

import org.jspecify.annotations.NullMarked;
