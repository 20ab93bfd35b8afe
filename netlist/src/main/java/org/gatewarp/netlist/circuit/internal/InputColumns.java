package org.gatewarp.netlist.circuit.internal;

import java.util.List;
import java.util.Set;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.cell.internal.Rows;

/**
 * What a netlist's vectors hold, where its nets do not tell.
 *
 * @param names the input ports; empty if they are just the names of their nets
 * @param former the columns that the first release asked for, which had rails and no inouts
 * @param floating the columns in which z is not the same as x
 */
public record InputColumns(List<String> names, List<String> former, Set<Integer> floating) {
  public static final InputColumns PLAIN = new InputColumns(List.of(), List.of(), Set.of());

  public boolean hasChanged() {
    return !names.equals(former);
  }

  /** Stores a vector of the former columns. Rails are dropped, and inouts are left to float. */
  public void fromFormer(byte[] row, byte[] into, int offset) {
    floating.forEach(column -> into[offset + column] = Rows.Z);
    // Both are in the order of the ports.
    for (int i = 0, column = 0; i < row.length; i++) {
      int at = column;
      while (at < names.size() && floating.contains(at) && !names.get(at).equals(former.get(i))) {
        at++;
      }
      if (at < names.size() && names.get(at).equals(former.get(i))) {
        into[offset + at] = row[i];
        column = at + 1;
      }
    }
  }

  /** Returns the value that a character stands for in a column, or -1 if it is none. */
  public int parse(int column, int symbol) {
    return (symbol == 'z' || symbol == 'Z') && floating.contains(column)
        ? Rows.Z
        : Logic.parse(symbol);
  }
}
