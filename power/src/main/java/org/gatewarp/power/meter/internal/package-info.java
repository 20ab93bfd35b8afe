/** The energy of each change, and its sums over cells, nets and time. */
@NullMarked
package org.gatewarp.power.meter.internal;

import org.jspecify.annotations.NullMarked;
