/** The groups of a Liberty file, for readers of more than behaviour. */
@NullMarked
package org.gatewarp.netlist.liberty.internal;

import org.jspecify.annotations.NullMarked;
