/** Helpers that several readers share. Internal: it carries no promise. */
@NullMarked
package org.gatewarp.netlist.internal;

import org.jspecify.annotations.NullMarked;
