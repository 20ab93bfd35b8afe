/** The Standard Delay Format. */
@NullMarked
package org.gatewarp.netlist.sdf;

import org.jspecify.annotations.NullMarked;
