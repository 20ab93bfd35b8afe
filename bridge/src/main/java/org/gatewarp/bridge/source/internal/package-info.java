/** Splits Verilog sources into what Icarus keeps and the cores that Gatewarp takes. */
@NullMarked
package org.gatewarp.bridge.source.internal;

import org.jspecify.annotations.NullMarked;
