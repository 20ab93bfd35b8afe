/** Simulated clusters: their files, their networks, and fitting one to real machines. */
@NullMarked
package org.gatewarp.study.cluster.internal;

import org.jspecify.annotations.NullMarked;
