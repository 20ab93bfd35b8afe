/** The Berkeley Logic Interchange Format. */
@NullMarked
package org.gatewarp.netlist.blif;

import org.jspecify.annotations.NullMarked;
