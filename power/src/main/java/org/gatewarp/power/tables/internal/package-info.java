/** What Liberty says of a cell's power, in SI units. */
@NullMarked
package org.gatewarp.power.tables.internal;

import org.jspecify.annotations.NullMarked;
