/** How to start this program again in another process. */
@NullMarked
package org.gatewarp.net.process.internal;

import org.jspecify.annotations.NullMarked;
