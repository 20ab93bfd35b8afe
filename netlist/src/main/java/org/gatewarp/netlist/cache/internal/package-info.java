/** The user's cache folder, and the format of the compiled designs in it. */
@NullMarked
package org.gatewarp.netlist.cache.internal;

import org.jspecify.annotations.NullMarked;
