/** Reads value change dumps: as rows of values, or as changes at their own times. */
@NullMarked
package org.gatewarp.netlist.vectors.internal;

import org.jspecify.annotations.NullMarked;
