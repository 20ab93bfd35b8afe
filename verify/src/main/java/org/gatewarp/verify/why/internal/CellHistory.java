package org.gatewarp.verify.why.internal;

import java.util.Arrays;
import java.util.PrimitiveIterator;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.cell.internal.Behaviour;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.netlist.circuit.internal.CellModel;
import org.gatewarp.netlist.circuit.internal.Clocking;
import org.jspecify.annotations.Nullable;

/** One net's driver in a {@link History}: what was on its pins, and what it made of that. */
final class CellHistory {
  static final int ALL_PINS = -1;

  /** No search for one cell's last event looks at more changes of its pins than this. */
  static final int MOST_EVENTS = 1000;

  final int net;
  final Kind kind;
  final int pins;
  final @Nullable Behaviour type;
  private final History history;
  private final CellModel model;
  private final Circuit circuit;
  private final Clocking clocking;

  CellHistory(History history, CellModel model, int net) {
    this.history = history;
    this.model = model;
    this.net = net;
    circuit = model.circuit();
    kind = circuit.kind(net);
    pins = circuit.faninCount(net);
    type = kind.hasTiming() ? model.type(net) : null;
    clocking = history.netlist.annotations().cells().clocking();
  }

  int source(int pin) {
    return circuit.fanin(net, pin);
  }

  /** Returns the last tick whose changes of its pins can show at its output by a tick. */
  long causalTime(long time) {
    return clocking.isIdeal(net) ? time : time - 1;
  }

  /** Returns how long after a pin's change its storage sees that. */
  int lag(int mask) {
    return IntStream.range(0, pins)
            .anyMatch(pin -> (mask >> pin & 1) != 0 && clocking.lags(model, net, pin))
        ? clocking.lag()
        : 0;
  }

  int[] values(long time) {
    return IntStream.range(0, pins).map(pin -> history.value(source(pin), time)).toArray();
  }

  /** Returns the values as a row, for a cell with a type. */
  static int row(int[] values) {
    return IntStream.range(0, values.length).map(pin -> values[pin] << (2 * pin)).sum();
  }

  /** Returns the last tick, up to this one, at which any of some pins changed, or -1. */
  long lastEvent(int mask, long time) {
    return IntStream.range(0, pins)
        .filter(pin -> mask == ALL_PINS || (mask >> pin & 1) != 0)
        .mapToLong(pin -> history.lastChange(source(pin), time))
        .max()
        .orElse(-1);
  }

  /** Returns what a cell without storage drives, given its pins. */
  int output(int[] values) {
    if (type != null) {
      return type.drive(row(values), 0);
    }
    // The circuit asks for the pins in their order.
    PrimitiveIterator.OfInt rest = Arrays.stream(values).iterator();
    return circuit.evaluate(net, unused -> Rows.read(rest.nextInt()));
  }

  /** Returns the unknown variables on which a function's value can depend, given the known ones. */
  static int[] mattering(int[] values, ToIntFunction<int[]> function) {
    int[] unknown = IntStream.range(0, values.length).filter(i -> values[i] >= Logic.X).toArray();
    if (unknown.length > Byte.SIZE) {
      return unknown;
    }
    int[] trial = values.clone();
    int[] results = new int[1 << unknown.length];
    for (int row = 0; row < results.length; row++) {
      for (int i = 0; i < unknown.length; i++) {
        trial[unknown[i]] = row >> i & 1;
      }
      results[row] = function.applyAsInt(trial);
    }
    return IntStream.range(0, unknown.length)
        .filter(
            i ->
                IntStream.range(0, results.length)
                    .anyMatch(row -> results[row] != results[row ^ 1 << i]))
        .map(i -> unknown[i])
        .toArray();
  }
}
