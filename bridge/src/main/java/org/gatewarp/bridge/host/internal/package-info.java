/** Compiles a testbench with its netlists taken out, and runs those inside vvp. */
@NullMarked
package org.gatewarp.bridge.host.internal;

import org.jspecify.annotations.NullMarked;
