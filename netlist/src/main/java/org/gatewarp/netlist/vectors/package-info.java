/** Vector files and files of expected outputs. */
@NullMarked
package org.gatewarp.netlist.vectors;

import org.jspecify.annotations.NullMarked;
