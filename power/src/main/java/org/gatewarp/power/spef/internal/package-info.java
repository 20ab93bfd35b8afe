/** The capacitances of extracted wires. */
@NullMarked
package org.gatewarp.power.spef.internal;

import org.jspecify.annotations.NullMarked;
