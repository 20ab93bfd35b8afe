package org.gatewarp.netlist;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.gatewarp.netlist.cell.Cell;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.netlist.circuit.internal.CellModel;

/**
 * A plain model of a run, for tests of readers and passes: all cells at once, again and again,
 * until nothing changes. In each cycle the clocks rise, the inputs change, the clocks fall and the
 * outputs are read.
 */
public final class PlainRun {
  private final Circuit circuit;
  private final CellModel model;
  private byte[] values;

  /** The pins that each store saw last, and the {@link Cell#pair} that it holds. */
  private final int[] rows;

  private final int[] pairs;

  private PlainRun(Circuit circuit, byte init) {
    this.circuit = circuit;
    model = new CellModel(circuit);
    values = new byte[circuit.netCount()];
    rows = new int[values.length];
    pairs = new int[values.length];
    for (int net = 0; net < values.length; net++) {
      values[net] =
          circuit.kind(net) == Kind.DFF
              ? circuit.firstValue(net, init)
              : circuit.kind(net) == Kind.CLOCK ? Logic.ZERO : Logic.X;
      pairs[net] = model.stores(net) ? new Cell(circuit).at(net).firstPair(init) : 0;
    }
  }

  /** Returns a row of outputs for each vector. */
  public static List<String> outputs(Netlist netlist, List<String> vectors, byte init) {
    PlainRun run = new PlainRun(netlist.circuit(), init);
    List<String> rows = new ArrayList<>();
    byte[] vector = new byte[netlist.inputCount()];
    for (Stimulus.Reader reader = Stimulus.of(vectors).open(netlist); reader.next(vector, 0); ) {
      if (!rows.isEmpty()) {
        run.clock(Logic.ONE);
      }
      IntStream.range(0, vector.length)
          .forEach(column -> run.values[netlist.input(column)] = vector[column]);
      if (rows.isEmpty()) {
        run.start();
      }
      run.settle(run::step);
      run.clock(Logic.ZERO);
      rows.add(
          IntStream.range(0, netlist.outputCount())
              .mapToObj(column -> "" + "01xx".charAt(run.values[netlist.output(column)]))
              .collect(Collectors.joining()));
    }
    return rows;
  }

  /** The logic leaves its first x before any storage looks at it. */
  private void start() {
    settle(net -> {});
    IntStream.range(0, values.length).filter(model::stores).forEach(net -> rows[net] = row(net));
  }

  private void clock(byte level) {
    byte[] before = values.clone();
    for (int net = 0; net < values.length; net++) {
      if (circuit.kind(net) == Kind.CLOCK) {
        values[net] = level;
      } else if (circuit.kind(net) == Kind.DFF && level == Logic.ONE) {
        values[net] = before[circuit.fanin(net, 0)];
      }
    }
    settle(this::step);
  }

  private void step(int net) {
    pairs[net] = model.type(net).next(rows[net], Rows.readAll(row(net)), pairs[net]);
    rows[net] = Rows.readAll(row(net));
  }

  private void settle(IntConsumer store) {
    for (byte[] before = null; !Arrays.equals(before, values); ) {
      before = values;
      byte[] next = values.clone();
      for (int net = 0; net < next.length; net++) {
        if (model.stores(net)) {
          store.accept(net);
        }
        next[net] =
            circuit.kind(net).hasTiming()
                ? (byte)
                    model
                        .type(net)
                        .drive(model.stores(net) ? Rows.readAll(row(net)) : row(net), pairs[net])
                : gate(net);
      }
      values = next;
    }
  }

  private byte gate(int net) {
    return circuit.kind(net).isGate()
        ? circuit.evaluate(net, source -> Rows.read(values[source]))
        : model.evaluate(net, values, 0);
  }

  private int row(int net) {
    return IntStream.range(0, circuit.faninCount(net))
        .map(pin -> values[circuit.fanin(net, pin)] << (2 * pin))
        .sum();
  }
}
