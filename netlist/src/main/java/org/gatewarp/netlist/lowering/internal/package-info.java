/**
 * The passes that bring real clocking to the fast kernels; start at {@link
 * org.gatewarp.netlist.lowering.internal.Lowerings}.
 */
@NullMarked
package org.gatewarp.netlist.lowering.internal;

import org.jspecify.annotations.NullMarked;
