/** Many versions of one run on virtual LPs, after Hybinette and Fujimoto. */
@NullMarked
package org.gatewarp.simulator.version;

import org.jspecify.annotations.NullMarked;
