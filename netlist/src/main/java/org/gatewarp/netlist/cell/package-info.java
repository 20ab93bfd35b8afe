/** Standard cells: what they do, and how a circuit stores one with its timing. */
@NullMarked
package org.gatewarp.netlist.cell;

import org.jspecify.annotations.NullMarked;
