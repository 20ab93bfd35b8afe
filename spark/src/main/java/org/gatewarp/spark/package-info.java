/** Runs and campaigns on a Spark cluster. */
@NullMarked
package org.gatewarp.spark;

import org.jspecify.annotations.NullMarked;
