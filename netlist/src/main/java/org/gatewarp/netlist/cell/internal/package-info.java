/** What a type of cell does on 0, 1, x and z, and how long it takes. */
@NullMarked
package org.gatewarp.netlist.cell.internal;

import org.jspecify.annotations.NullMarked;
