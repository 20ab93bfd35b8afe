/** Hypergraph partitioning by recursive multilevel bisection. */
@NullMarked
package org.gatewarp.partition.multilevel;

import org.jspecify.annotations.NullMarked;
