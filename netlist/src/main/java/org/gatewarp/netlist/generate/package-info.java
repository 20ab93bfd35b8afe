/** Circuits of our own, for examples, tests and benchmarks. */
@NullMarked
package org.gatewarp.netlist.generate;

import org.jspecify.annotations.NullMarked;
