/** Verification: regressions, comparison, coverage, testbenches, what-if scenarios and faults. */
@NullMarked
package org.gatewarp.verify;

import org.jspecify.annotations.NullMarked;
