/** What goes over a connection: TLS, a greeting, frames, and Kryo. */
@NullMarked
package org.gatewarp.net.wire;

import org.jspecify.annotations.NullMarked;
