/** Cell libraries in Liberty. */
@NullMarked
package org.gatewarp.netlist.liberty;

import org.jspecify.annotations.NullMarked;
