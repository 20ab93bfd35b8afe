/** The kernel that holds a net's ticks in a machine word. Internal: it carries no promise. */
@NullMarked
package org.gatewarp.simulator.internal.word;

import org.jspecify.annotations.NullMarked;
