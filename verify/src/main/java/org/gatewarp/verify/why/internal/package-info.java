/** Runs that can be wound back, and the search through their past for the cause of a value. */
@NullMarked
package org.gatewarp.verify.why.internal;

import org.jspecify.annotations.NullMarked;
