/** What the engines' coordinators share. Internal: it carries no promise. */
@NullMarked
package org.gatewarp.simulator.internal;

import org.jspecify.annotations.NullMarked;
