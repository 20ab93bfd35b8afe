/** The gatewarp command: parse, call, print. */
@NullMarked
package org.gatewarp.cli;

import org.jspecify.annotations.NullMarked;
