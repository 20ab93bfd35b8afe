/** The ISCAS .bench format, with ABC's additions. */
@NullMarked
package org.gatewarp.netlist.bench;

import org.jspecify.annotations.NullMarked;
