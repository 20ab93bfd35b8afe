/** Tables over 0, 1, x and z. Internal: it carries no promise. */
@NullMarked
package org.gatewarp.netlist.internal.table;

import org.jspecify.annotations.NullMarked;
