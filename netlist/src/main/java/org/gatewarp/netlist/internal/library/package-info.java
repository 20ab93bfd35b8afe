/** Cells as libraries give them, and their way to types. Internal: it carries no promise. */
@NullMarked
package org.gatewarp.netlist.internal.library;

import org.jspecify.annotations.NullMarked;
