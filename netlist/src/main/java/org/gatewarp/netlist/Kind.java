package org.gatewarp.netlist;

/** What drives a net. */
public enum Kind {
  INPUT,
  UNDRIVEN,
  ZERO,
  ONE,
  /** A clock as a net. Its table is its period, or 0 for the run's, and its offset. */
  CLOCK,
  /** A flip-flop on the implicit clock. Its table is empty, or its value at time 0. */
  DFF,
  /** A cell with storage and an explicit clock. */
  STORE,
  BUF,
  NOT,
  AND,
  NAND,
  OR,
  NOR,
  XOR,
  XNOR,
  /** Any function, given by a truth table. */
  LUT,
  /** A combinational cell, with delays. */
  CELL;

  /** Whether the driver is a cell, which only a netlist with explicit clocks has. */
  public boolean hasTiming() {
    return this == STORE || this == CELL;
  }

  /** Whether this is a combinational gate. */
  public boolean isGate() {
    return compareTo(STORE) > 0;
  }

  /** Whether this is a gate or a flip-flop: something that a partition places. */
  public boolean isCell() {
    return compareTo(DFF) >= 0;
  }

  /** Whether the gate inverts the result of its AND, OR or XOR. */
  public boolean inverts() {
    return this == NOT || this == NAND || this == NOR || this == XNOR;
  }

  /** Returns the output of a gate other than a LUT, from how many pins hold each value. */
  public byte output(int zeros, int ones, int unknowns) {
    int plain =
        switch (this) {
          case BUF, NOT, AND, NAND -> zeros > 0 ? Logic.ZERO : unknowns > 0 ? Logic.X : Logic.ONE;
          case OR, NOR -> ones > 0 ? Logic.ONE : unknowns > 0 ? Logic.X : Logic.ZERO;
          case XOR, XNOR -> unknowns > 0 ? Logic.X : ones & 1;
          default -> throw new IllegalStateException(this + " is not a symmetric gate");
        };
    return (byte) (plain != Logic.X && inverts() ? plain ^ 1 : plain);
  }
}
