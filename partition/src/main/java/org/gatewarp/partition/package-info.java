/** Assigns gates to workers. */
@NullMarked
package org.gatewarp.partition;

import org.jspecify.annotations.NullMarked;
