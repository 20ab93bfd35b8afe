/** What other modules share with this one. */
@NullMarked
package org.gatewarp.net.internal;

import org.jspecify.annotations.NullMarked;
