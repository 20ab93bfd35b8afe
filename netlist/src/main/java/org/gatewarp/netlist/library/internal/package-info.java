/** Cells as libraries give them, and their way to types. */
@NullMarked
package org.gatewarp.netlist.library.internal;

import org.jspecify.annotations.NullMarked;
