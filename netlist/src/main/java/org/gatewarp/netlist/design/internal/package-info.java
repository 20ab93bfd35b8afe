/** What readers say of modules and nets, beyond their connections. */
@NullMarked
package org.gatewarp.netlist.design.internal;

import org.jspecify.annotations.NullMarked;
