/** What is wrong with an input, and where. */
@NullMarked
package org.gatewarp.netlist.diagnostic;

import org.jspecify.annotations.NullMarked;
