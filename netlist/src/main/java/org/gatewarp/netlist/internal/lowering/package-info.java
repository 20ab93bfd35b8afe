/**
 * The passes that bring real clocking to the fast kernels; start at {@link
 * org.gatewarp.netlist.internal.lowering.Lowerings}. Internal: it carries no promise.
 */
@NullMarked
package org.gatewarp.netlist.internal.lowering;

import org.jspecify.annotations.NullMarked;
