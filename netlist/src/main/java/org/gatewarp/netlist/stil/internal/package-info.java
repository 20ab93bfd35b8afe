/** Test programs in STIL (IEEE 1450), as tools that make scan patterns write them. */
@NullMarked
package org.gatewarp.netlist.stil.internal;

import org.jspecify.annotations.NullMarked;
