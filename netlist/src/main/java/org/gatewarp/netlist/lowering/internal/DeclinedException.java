package org.gatewarp.netlist.lowering.internal;

import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.diagnostic.Diagnostic;

/** Thrown by a pass that cannot prove itself exact. The message says what the netlist has. */
final class DeclinedException extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** A period that would do, or 0 if the period is not the trouble. */
  final long neededPeriod;

  DeclinedException(String reason) {
    this(reason, 0);
  }

  DeclinedException(String reason, long neededPeriod) {
    super(reason, null, /* enableSuppression= */ false, /* writableStackTrace= */ false);
    this.neededPeriod = neededPeriod;
  }

  /** Returns one whose reason names a net where {@code form} has {@code %s}. */
  static DeclinedException at(Netlist netlist, int net, String form) {
    return new DeclinedException(form.replace("%s", Diagnostic.quote(netlist.netName(net))));
  }
}
