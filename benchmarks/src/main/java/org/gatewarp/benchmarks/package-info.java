/** JMH benchmarks. The comparison with peers is in the harness folder. */
@NullMarked
package org.gatewarp.benchmarks;

import org.jspecify.annotations.NullMarked;
