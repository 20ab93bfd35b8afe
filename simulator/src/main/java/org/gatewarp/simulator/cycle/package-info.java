/** Settled values only: logic simplified, compiled to bytecode, and run 64 lanes at a time. */
@NullMarked
package org.gatewarp.simulator.cycle;

import org.jspecify.annotations.NullMarked;
