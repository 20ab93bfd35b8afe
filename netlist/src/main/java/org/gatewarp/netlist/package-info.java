/** The immutable flat circuit and the stimulus that drives it. */
@NullMarked
package org.gatewarp.netlist;

import org.jspecify.annotations.NullMarked;
