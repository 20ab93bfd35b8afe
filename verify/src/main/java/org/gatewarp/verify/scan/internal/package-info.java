/** Test programs: comparing a run with one, and grading faults against one. */
@NullMarked
package org.gatewarp.verify.scan.internal;

import org.jspecify.annotations.NullMarked;
