/** Hierarchical netlists of cells, on their way to a flat circuit. */
@NullMarked
package org.gatewarp.netlist.design;

import org.jspecify.annotations.NullMarked;
