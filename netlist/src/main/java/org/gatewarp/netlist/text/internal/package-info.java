/** Words, tokens, patterns and includes, which several readers share. */
@NullMarked
package org.gatewarp.netlist.text.internal;

import org.jspecify.annotations.NullMarked;
