package org.gatewarp.netlist.design.internal;

/** What a net does with its drivers, where it is no plain wire. */
public enum NetType {
  /** A 0 wins. */
  AND,
  /** A 1 wins. */
  OR,
  /** It keeps its last value while nothing drives it: a {@code trireg}, or a bus with a keeper. */
  KEPT,
  /** A {@code reg}. If nothing assigns to it, as to a notifier, it is x and that is no fault. */
  VARIABLE
}
