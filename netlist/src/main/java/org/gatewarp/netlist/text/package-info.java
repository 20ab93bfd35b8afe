/** Reading text however it was saved, and writing files whole. */
@NullMarked
package org.gatewarp.netlist.text;

import org.jspecify.annotations.NullMarked;
