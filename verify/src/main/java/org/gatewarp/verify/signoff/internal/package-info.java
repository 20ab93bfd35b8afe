/** Whether a chip does at each corner what it does without delays, and if not, why. */
@NullMarked
package org.gatewarp.verify.signoff.internal;

import org.jspecify.annotations.NullMarked;
