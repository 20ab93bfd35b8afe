/** Granularity studies: sweeps, the tuner and reports. */
@NullMarked
package org.gatewarp.study;

import org.jspecify.annotations.NullMarked;
