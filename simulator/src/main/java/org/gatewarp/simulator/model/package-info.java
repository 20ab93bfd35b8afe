/**
 * Discrete-event models of your own, on the same engines: start at {@link
 * org.gatewarp.simulator.model.Model}.
 */
@NullMarked
package org.gatewarp.simulator.model;

import org.jspecify.annotations.NullMarked;
