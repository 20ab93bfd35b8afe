/** What an LP is, and how it executes, rolls back and commits. */
@NullMarked
package org.gatewarp.simulator.kernel;

import org.jspecify.annotations.NullMarked;
