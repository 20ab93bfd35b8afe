/** The kernel that holds a net's ticks in a machine word. */
@NullMarked
package org.gatewarp.simulator.kernel.word.internal;

import org.jspecify.annotations.NullMarked;
