package org.gatewarp.simulator.kernel.clocked.internal;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.cell.Tables;
import org.gatewarp.netlist.cell.internal.Term;

/** A function of a few nets that are 0 or 1. */
record Lookup(long[] table, int[] nets) {
  /**
   * Takes a term of a cell. Its variables past the pins read {@code held}, and then its inverse.
   */
  static Lookup of(Circuit circuit, int net, Term term, int held) {
    int pins = circuit.faninCount(net);
    int[] variables = term.variables();
    int inverted =
        IntStream.range(0, variables.length)
            .filter(i -> variables[i] > pins)
            .map(i -> 1 << i)
            .sum();
    long[] table = Tables.constant(false, variables.length);
    for (int row = 0; row < 1 << variables.length; row++) {
      table[row >>> 6] |= (long) Tables.row(term.table(), 0, row ^ inverted) << row;
    }
    return new Lookup(
        table,
        Arrays.stream(variables).map(pin -> pin < pins ? circuit.fanin(net, pin) : held).toArray());
  }

  byte of(byte[] values) {
    int row = 0;
    for (int i = 0; i < nets.length; i++) {
      row |= values[nets[i]] << i;
    }
    return (byte) Tables.row(table, 0, row);
  }
}
