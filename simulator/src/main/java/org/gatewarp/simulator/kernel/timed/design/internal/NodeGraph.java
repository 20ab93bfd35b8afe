package org.gatewarp.simulator.kernel.timed.design.internal;

import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.list.mutable.primitive.ByteArrayList;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.eclipse.collections.impl.map.mutable.primitive.IntIntHashMap;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.NetlistBuilder;
import org.gatewarp.netlist.cell.internal.Behaviour;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.netlist.circuit.internal.CellModel;
import org.gatewarp.netlist.circuit.internal.Clocking;

/**
 * A fragment's nodes and who reads them. The nodes are its nets, then a late copy of each generated
 * clock for the clock network to read. A node's pins are the digits of one number in base 4, its
 * row, so a change of a pin is one addition and an evaluation is one load from its type's table.
 */
public final class NodeGraph {
  /** What {@link #table} gives for a node without one. */
  public static final int IRREGULAR = 4;

  /** A reader is listed as {@code node << PIN_BITS | pin}. */
  public static final int PIN_BITS = 5;

  public static final int PIN_MASK = (1 << PIN_BITS) - 1;

  /** What each pin counts in a row. The last is for the pins of nodes without a row. */
  public static final int[] WEIGHTS =
      IntStream.rangeClosed(0, PIN_MASK)
          .map(pin -> pin < NetlistBuilder.MAX_LUT_PINS ? 1 << (2 * pin) : 0)
          .toArray();

  private static final int MOST_TABLE_BYTES = 1 << 22;

  public final Circuit circuit;
  final CellModel model;
  public final Clocking clocking;
  public final int nets;
  public final int nodes;

  /** The outputs of all tabled types, row by row, and last {@link #IRREGULAR}. */
  public final byte[] table;

  /** Where each node's rows start in the table. */
  public final int[] firstRows;

  /** The generated clock that each node past the nets copies. */
  final int[] lagged;

  private final IntIntHashMap laggedCopies = new IntIntHashMap();

  /** Each node's readers, from {@code start[node]} up to {@code start[node + 1]}. */
  public record Fanout(int[] start, int[] readers) {}

  /** Chooses pins. */
  @FunctionalInterface
  public interface Pins {
    boolean has(int node, int pin);
  }

  /** {@code plain} says which cells need no more than a table. */
  NodeGraph(CellModel model, Clocking clocking, IntPredicate plain) {
    this.model = model;
    this.clocking = clocking;
    circuit = model.circuit();
    nets = circuit.netCount();
    lagged =
        IntStream.range(0, clocking.lag() == 0 ? 0 : nets)
            .filter(net -> clocking.role(net) == Clocking.GENERATED)
            .toArray();
    Arrays.stream(lagged).forEach(net -> laggedCopies.put(net, nets + laggedCopies.size()));
    nodes = nets + lagged.length;

    ByteArrayList outputs = new ByteArrayList();
    IdentityHashMap<Behaviour, Integer> starts = new IdentityHashMap<>();
    int[] rows = new int[nodes];
    for (int node = 0; node < nodes; node++) {
      Behaviour type = node < nets ? model.behaviour(node) : null;
      rows[node] =
          type == null
                  || type.store() != null
                  || type.pins() > Rows.TABLED_PINS
                  || !plain.test(node)
              ? -1
              : starts.computeIfAbsent(type, unused -> tabulate(type, outputs));
    }
    int last = outputs.size();
    outputs.add((byte) IRREGULAR);
    table = outputs.toArray();
    firstRows = Arrays.stream(rows).map(row -> row < 0 ? last : row).toArray();
  }

  private static int tabulate(Behaviour type, ByteArrayList outputs) {
    // The table of a type starts at a multiple of its size, so a row is the low bits of its place.
    while (outputs.size() % Rows.count(type.pins()) != 0) {
      outputs.add(Logic.X);
    }
    int start = outputs.size();
    if (start > MOST_TABLE_BYTES) {
      return -1;
    }
    for (int row = 0; row < Rows.count(type.pins()); row++) {
      int read = type.exact() == null ? Rows.readAll(row) : row;
      outputs.add(read == row ? (byte) type.drive(row, 0) : outputs.get(start + read));
    }
    return start;
  }

  /** Whether a node's word holds its row. */
  public boolean keepsRow(int node) {
    return isTabled(node) || stores(node);
  }

  public int pins(int node) {
    return node < nets ? circuit.faninCount(node) : 1;
  }

  /** Returns the node that a pin reads. */
  public int source(int node, int pin) {
    if (node >= nets) {
      return lagged[node - nets];
    }
    int net = circuit.fanin(node, pin);
    return lagged.length > 0 && clocking.lags(model, node, pin) ? laggedCopies.get(net) : net;
  }

  public boolean isIdeal(int node) {
    return node < nets && clocking.isIdeal(node) && circuit.kind(node).isCell();
  }

  public boolean stores(int node) {
    return node < nets && model.stores(node);
  }

  /** Lists the readers on some pins. */
  public Fanout fanout(Pins wanted) {
    int[] start = new int[nodes + 1];
    IntArrayList pairs = new IntArrayList();
    for (int node = 0; node < nodes; node++) {
      boolean hasRow = keepsRow(node);
      for (int pin = 0; pin < pins(node); pin++) {
        if (wanted.has(node, pin)) {
          start[source(node, pin)]++;
          pairs.add(source(node, pin));
          pairs.add(node << PIN_BITS | (hasRow ? pin : PIN_MASK));
        }
      }
    }
    for (int node = 0; node < nodes; node++) {
      start[node + 1] += start[node];
    }
    int[] readers = new int[pairs.size() / 2];
    for (int i = pairs.size() - 2; i >= 0; i -= 2) {
      readers[--start[pairs.get(i)]] = pairs.get(i + 1);
    }
    return new Fanout(start, readers);
  }

  /** Whether a net's output follows from a row, as that of all but the widest primitives does. */
  public boolean hasRow(int net) {
    return model.behaviour(net) != null;
  }

  /** Returns the row that some values of the nodes give a node, or 0 if it has too many pins. */
  public int row(int node, byte[] values) {
    int row = 0;
    for (int pin = 0; pin < pins(node) && pins(node) <= NetlistBuilder.MAX_LUT_PINS; pin++) {
      row |= values[source(node, pin)] << (2 * pin);
    }
    return row;
  }

  public boolean isTabled(int node) {
    return firstRows[node] < table.length - 1;
  }

  /** Whether a net is a wire's delay, a buffer or an inverter. */
  public boolean repeats(int net) {
    return pins(net) == 1
        && isTabled(net)
        && output(net, Logic.ZERO) + output(net, Logic.ONE) == 1
        && output(net, Logic.X) == Logic.X
        && output(net, Rows.Z) == Logic.X;
  }

  /** Evaluates a gate that {@link #hasRow}. */
  int output(int net, int row) {
    return isTabled(net) ? table[firstRows[net] + row] : model.type(net).drive(row, 0);
  }

  /** Evaluates a gate that does not. */
  public int wideOutput(int node, IntUnaryOperator valueOfPin) {
    int[] counts = new int[3];
    for (int pin = 0; pin < pins(node); pin++) {
      counts[Rows.read(valueOfPin.applyAsInt(pin))]++;
    }
    return circuit.kind(node).output(counts[Logic.ZERO], counts[Logic.ONE], counts[Logic.X]);
  }

  public int[] netsOf(Kind kind) {
    return IntStream.range(0, nets).filter(net -> circuit.kind(net) == kind).toArray();
  }

  /** Whether a net is computed from pins. */
  public boolean isEvaluated(int net) {
    return stores(net) || circuit.kind(net).isGate();
  }
}
