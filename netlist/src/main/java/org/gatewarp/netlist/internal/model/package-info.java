/** What the nets of a circuit do, as shared types. Internal: it carries no promise. */
@NullMarked
package org.gatewarp.netlist.internal.model;

import org.jspecify.annotations.NullMarked;
