/** The coordinator's side: feeding an engine and delivering what it commits. */
@NullMarked
package org.gatewarp.simulator.run;

import org.jspecify.annotations.NullMarked;
