/** What only the two ends of a link need to know. */
@NullMarked
package org.gatewarp.net.wire.internal;

import org.jspecify.annotations.NullMarked;
