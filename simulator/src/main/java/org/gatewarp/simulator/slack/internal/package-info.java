/** How close changes come to the edges that capture them: in any run, and in one. */
@NullMarked
package org.gatewarp.simulator.slack.internal;

import org.jspecify.annotations.NullMarked;
