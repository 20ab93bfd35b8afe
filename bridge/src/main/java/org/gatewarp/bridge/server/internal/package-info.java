/** Runs a design ahead of the Icarus Verilog that drives it. */
@NullMarked
package org.gatewarp.bridge.server.internal;

import org.jspecify.annotations.NullMarked;
