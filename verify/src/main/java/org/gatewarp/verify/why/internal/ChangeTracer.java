package org.gatewarp.verify.why.internal;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.cell.Cell;
import org.gatewarp.netlist.cell.internal.Behaviour;
import org.gatewarp.netlist.cell.internal.CellTiming;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.netlist.cell.internal.StorageRule;
import org.gatewarp.netlist.circuit.internal.CellModel;
import org.gatewarp.netlist.lowering.internal.PathOrder;
import org.jspecify.annotations.Nullable;

/** Finds the path that made a net's last change. */
public final class ChangeTracer {
  private static final int MOST_FLIP_FLOPS = 8;
  private static final int MOST_STEPS = 100_000;

  private final History history;
  private final CellModel model;

  /** A pin's net, and when it changed. */
  private record Event(int net, long time) {}

  /** The data that the last flip-flop on the path at hand took, just before its edge. */
  private @Nullable Event captured;

  public ChangeTracer(History history, CellModel model) {
    this.history = history;
    this.model = model;
  }

  List<List<Explanation.Step>> trace(int net, long time) {
    List<List<Explanation.Step>> paths = new ArrayList<>();
    for (Event end = new Event(net, time);
        end != null && paths.size() <= MOST_FLIP_FLOPS;
        end = captured) {
      captured = null;
      paths.add(path(end));
    }
    return paths;
  }

  /** Returns the path of a net's last change up to a tick, from the port at which it started. */
  public List<Explanation.Step> path(int net, long time) {
    return path(new Event(net, time));
  }

  /**
   * Looks behind some nets for the gate whose change has been on its way for longest at a tick, and
   * returns its path. The last step is when that is due, though a later change may cancel it.
   */
  public Optional<List<Explanation.Step>> pending(IntStream nets, long time) {
    BitSet ends = new BitSet();
    nets.forEach(ends::set);
    Circuit circuit = model.circuit();
    return Arrays.stream(PathOrder.behind(circuit, ends, model::follows).nets())
        .filter(net -> circuit.kind(net) == Kind.CELL)
        .mapToObj(net -> pending(new CellHistory(history, model, net), time))
        .filter(path -> !path.isEmpty())
        .min(Comparator.comparingLong(path -> path.get(path.size() - 2).time()));
  }

  private List<Explanation.Step> pending(CellHistory cell, long time) {
    int value = cell.output(cell.values(time));
    Event cause = value == history.value(cell.net, time) ? null : ofGate(cell, time + 1, value);
    if (cause == null) {
      return List.of();
    }
    int delay =
        CellTiming.of(new Cell(model.circuit()).at(cell.net)).arcs().stream()
            .filter(arc -> cell.source(arc.input()) == cause.net)
            .mapToInt(arc -> value == Logic.ZERO ? arc.fall() : arc.rise())
            .max()
            .orElse(1);
    return Stream.concat(
            path(cause).stream(),
            Stream.of(new Explanation.Step(cell.net, cause.time + delay, value, cause.net)))
        .toList();
  }

  private List<Explanation.Step> path(Event end) {
    ArrayDeque<Explanation.Step> path = new ArrayDeque<>();
    for (Event at = new Event(end.net, Math.max(0, history.lastChange(end.net, end.time)));
        at != null; ) {
      int value = history.value(at.net, at.time);
      CellHistory cell = new CellHistory(history, model, at.net);
      Event cause =
          path.size() == MOST_STEPS || at.time == 0
              ? null
              : cell.kind.isGate()
                  ? ofGate(cell, at.time, value)
                  : cell.kind == Kind.STORE ? ofStorage(cell, at.time, value) : null;
      if (cell.kind == Kind.DFF && at.time > 0) {
        captured = new Event(cell.source(0), at.time - 2);
      }
      path.addFirst(new Explanation.Step(at.net, at.time, value, cause == null ? -1 : cause.net));
      at = cause;
    }
    return List.copyOf(path);
  }

  /** The cause is the last change of the pins that turned the function to this value. */
  private @Nullable Event ofGate(CellHistory cell, long time, int value) {
    long event = cell.lastEvent(CellHistory.ALL_PINS, cell.causalTime(time));
    for (int i = 0;
        event >= 0 && i < CellHistory.MOST_EVENTS;
        i++, event = cell.lastEvent(CellHistory.ALL_PINS, event - 1)) {
      int[] before = cell.values(event - 1);
      int[] after = cell.values(event);
      if (cell.output(after) == value && cell.output(before) != value) {
        return new Event(
            cell.source(decisive(before, after, pins -> cell.output(pins) == value)), event);
      }
    }
    return null;
  }

  /**
   * Returns a pin that changed, and if possible one without whose change a result would not hold.
   */
  private static int decisive(int[] before, int[] after, Predicate<int[]> holds) {
    int[] changed =
        IntStream.range(0, before.length).filter(pin -> before[pin] != after[pin]).toArray();
    return Arrays.stream(changed)
        .filter(
            pin -> {
              int[] without = after.clone();
              without[pin] = before[pin];
              return !holds.test(without);
            })
        .findFirst()
        .orElse(changed[0]);
  }

  private @Nullable Event ofStorage(CellHistory cell, long time, int value) {
    Behaviour type = requireNonNull(cell.type);
    Behaviour.Store store = requireNonNull(type.store());
    int mask =
        type.outputPins() != 0
            ? type.outputPins()
            : store.clock().mask() | store.controls() | (store.latch() ? store.data().mask() : 0);
    long event = cell.lastEvent(mask, cell.causalTime(time));
    Event lastEdge = null;
    for (int i = 0;
        event >= 0 && i < CellHistory.MOST_EVENTS;
        i++, event = cell.lastEvent(mask, event - 1)) {
      int[] before = cell.values(event - 1);
      int[] after = cell.values(event);
      Predicate<int[]> gives = pins -> type.outputPins() != 0 || gives(type, before, pins, value);
      boolean edge =
          !store.latch()
              && StorageRule.rises(
                  StorageRule.entry(type, CellHistory.row(before), 0),
                  StorageRule.entry(type, CellHistory.row(after), 0));
      if (edge && lastEdge != null) {
        break;
      }
      int[] masked =
          IntStream.range(0, cell.pins)
              .map(pin -> (mask >> pin & 1) != 0 ? after[pin] : before[pin])
              .toArray();
      Event cause = new Event(cell.source(decisive(before, masked, gives)), event);
      if (gives.test(after) && (type.outputPins() != 0 || !gives.test(before))) {
        noteData(cell, store, cause);
        return cause;
      }
      lastEdge = edge ? cause : lastEdge;
    }
    // Storage that sees a pin late, or that a violation has spoilt, does what its pins do not show.
    if (lastEdge != null) {
      noteData(cell, store, lastEdge);
    }
    return lastEdge;
  }

  /** Whether a change of its pins takes storage to an output from any other. */
  private static boolean gives(Behaviour type, int[] before, int[] after, int value) {
    int row = CellHistory.row(after);
    return IntStream.of(Logic.ZERO, Logic.ONE)
        .map(Cell::pair)
        .anyMatch(
            pair ->
                type.drive(row, pair) != value
                    && type.drive(row, type.next(CellHistory.row(before), row, pair)) == value);
  }

  /**
   * Notes the data pin that changed last of those that matter, as a scan cell's D does not in a
   * shift.
   */
  private void noteData(CellHistory cell, Behaviour.Store store, Event cause) {
    boolean clocked =
        Arrays.stream(store.clock().variables())
            .anyMatch(pin -> pin < cell.pins && cell.source(pin) == cause.net);
    long time = cause.time - 1 + cell.lag(store.clock().mask());
    if (clocked && captured == null && requireNonNull(cell.type).outputPins() == 0) {
      int[] values = cell.values(time);
      IntPredicate matters =
          pin ->
              IntStream.of(Logic.ZERO, Logic.ONE)
                      .map(
                          level ->
                              store
                                  .data()
                                  .evaluate(
                                      each ->
                                          each == pin
                                              ? level
                                              : each < cell.pins
                                                  ? Rows.read(values[each])
                                                  : Logic.X))
                      .distinct()
                      .count()
                  > 1;
      captured =
          Arrays.stream(store.data().variables())
              .filter(pin -> pin < cell.pins)
              .boxed()
              .max(
                  Comparator.<Integer, Boolean>comparing(matters::test)
                      .thenComparingLong(pin -> history.lastChange(cell.source(pin), time)))
              .map(pin -> new Event(cell.source(pin), time))
              .orElse(null);
    }
  }
}
