/** Reads value change dumps: as rows of values, or as changes at their own times. */
@NullMarked
package org.gatewarp.netlist.internal.dump;

import org.jspecify.annotations.NullMarked;
