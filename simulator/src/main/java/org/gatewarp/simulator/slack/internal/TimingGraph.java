package org.gatewarp.simulator.slack.internal;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntBinaryOperator;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.cell.Cell;
import org.gatewarp.netlist.cell.Check;
import org.gatewarp.netlist.cell.internal.Behaviour;
import org.gatewarp.netlist.cell.internal.CellTiming;
import org.gatewarp.netlist.cell.internal.Condition;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.netlist.cell.internal.Term;
import org.gatewarp.netlist.circuit.internal.CellModel;
import org.gatewarp.netlist.lowering.internal.InputTiming;
import org.gatewarp.netlist.lowering.internal.PathOrder;
import org.gatewarp.simulator.kernel.timed.rules.internal.PathDelays;
import org.jspecify.annotations.Nullable;

/**
 * A netlist as timing sees it. A <em>change</em> is a net's rise or fall, numbered {@code net << 1
 * | level}. One leads to another through a cell's pin, and a {@link Limit} ties it to a clock's.
 */
public final class TimingGraph {
  /** Its variables are all x. */
  private static final int UNKNOWN_ROW = 0xaaaaaaaa;

  /** A pin's edge can move the output the same way, or the other. */
  private static final int SAME = 1;

  private static final int OPPOSITE = 2;

  public final Netlist netlist;
  final Circuit circuit;
  final CellModel model;

  /** The nets, each after those whose changes it {@link #passes}. */
  final int[] order;

  final List<Limit> limits = new ArrayList<>();

  /** The columns of the clocks. */
  public final BitSet clocks;

  private final PathDelays delays;
  private final Map<Integer, List<Check>> checks = new HashMap<>();
  private final IdentityHashMap<Behaviour, int[]> senses = new IdentityHashMap<>();

  /**
   * A check of one edge of a pin against one edge of a clock pin. Storage without checks has them
   * with no limit.
   *
   * @param net the cell's
   * @param data a change of the net on the pin
   * @param clock a change of the net on the clock pin
   */
  record Limit(
      int net,
      Check.Type type,
      int data,
      int clock,
      int ticks,
      @Nullable Condition dataWhen,
      @Nullable Condition clockWhen) {}

  public TimingGraph(Netlist netlist) {
    this(netlist, InputTiming.clocks(netlist));
  }

  /** Makes one of a netlist without names, whose clocks someone else has found. */
  public TimingGraph(Netlist netlist, BitSet clocks) {
    this.netlist = netlist;
    circuit = netlist.circuit();
    model = new CellModel(circuit);
    this.clocks = clocks;
    delays = new PathDelays(circuit.netCount(), netlist.annotations().cells().clocking().host());
    Cell cell = new Cell(circuit);
    for (int net = 0; net < circuit.netCount(); net++) {
      if (circuit.kind(net).hasTiming()) {
        CellTiming timing = CellTiming.of(cell.at(net));
        delays.add(net, model.type(net), timing.arcs());
        addLimits(net, timing.checks());
      }
    }
    delays.close();
    order = PathOrder.of(circuit, this::passes).nets();
  }

  private void addLimits(int net, List<Check> own) {
    int checked = 0;
    if (!own.isEmpty()) {
      checks.put(net, own);
    }
    for (Check check : own) {
      for (int levels = 0; levels < 4 && !check.type().isOfOnePin(); levels++) {
        int data = levels & 1;
        int clock = levels >> 1;
        checked |= 1 << check.data();
        if (check.dataEdge().matches(data ^ 1, data)
            && check.referenceEdge().matches(clock ^ 1, clock)) {
          limits.add(
              new Limit(
                  net,
                  check.type(),
                  source(net, check.data(), data),
                  source(net, check.reference(), clock),
                  check.limit(),
                  check.dataWhen(),
                  check.referenceWhen()));
        }
      }
    }
    for (int pin = 0; model.stores(net) && pin < circuit.faninCount(net); pin++) {
      for (int level = 0; level <= 1 && (checked >> pin & 1) == 0; level++) {
        addBareLimits(net, pin, level);
      }
    }
  }

  private void addBareLimits(int net, int pin, int level) {
    Behaviour.Store store = model.store(net);
    boolean releases =
        model.isControlPin(net, pin)
            && !(store.clear().reads(pin) && mayHold(store.clear(), pin, level))
            && !(store.preset().reads(pin) && mayHold(store.preset(), pin, level));
    List<Check.Type> types =
        releases
            ? List.of(Check.Type.REMOVAL)
            : store.data().reads(pin)
                    && !model.isClockPin(net, pin)
                    && !model.isControlPin(net, pin)
                ? List.of(Check.Type.SETUP, Check.Type.HOLD)
                : List.of();
    for (int edge = 0; edge < 2 * circuit.faninCount(net); edge++) {
      if (model.isClockPin(net, edge >> 1)
          && mayHold(store.clock(), edge >> 1, edge & 1) != store.latch()) {
        for (Check.Type type : types) {
          limits.add(
              new Limit(
                  net,
                  type,
                  source(net, pin, level),
                  source(net, edge >> 1, edge & 1),
                  0,
                  null,
                  null));
        }
      }
    }
  }

  List<Check> checks(int net) {
    return checks.getOrDefault(net, List.of());
  }

  private static boolean mayHold(Term term, int pin, int level) {
    return term.evaluateRow(Rows.with(UNKNOWN_ROW, pin, level)) != Logic.ZERO;
  }

  /** Returns the change that takes a pin to a level. */
  int source(int net, int pin, int level) {
    return circuit.fanin(net, pin) << 1 | level;
  }

  /** Whether a pin moves its cell's output at once, or as the edge that sets off its storage. */
  boolean passes(int net, int pin) {
    return model.follows(net, pin) || model.isClockPin(net, pin);
  }

  /** Whether a net is a wire's delay, a buffer or an inverter. */
  boolean repeats(int net) {
    return circuit.faninCount(net) == 1
        && model.follows(net, 0)
        && !model.stores(net)
        && leads(net << 1, 0, Logic.ZERO) != leads(net << 1, 0, Logic.ONE);
  }

  /** Whether a pin's going to a level can make a change of its cell's output. */
  boolean leads(int change, int pin, int level) {
    int net = change >> 1;
    Behaviour type = model.behaviour(net);
    if (!model.follows(net, pin)) {
      return !model.isClockPin(net, pin)
          ? model.isControlPin(net, pin) || model.store(net).latch()
          : mayHold(model.store(net).clock(), pin, level);
    }
    return type == null
        || (senses.computeIfAbsent(type, TimingGraph::sensesOf)[pin]
                & (level == (change & 1) ? SAME : OPPOSITE))
            != 0;
  }

  private static int[] sensesOf(Behaviour type) {
    int[] senses = new int[type.pins()];
    for (int bits = 0; bits < 2 << type.pins(); bits++) {
      int row = Rows.spread(bits >> 1);
      int pair = type.store() == null ? 0 : Cell.pair(bits & 1);
      for (int pin = 0; pin < senses.length; pin++) {
        int low = type.drive(Rows.with(row, pin, 0), pair);
        int high = type.drive(Rows.with(row, pin, 1), pair);
        senses[pin] |=
            low == high ? 0 : low + high != 1 ? SAME | OPPOSITE : high == 1 ? SAME : OPPOSITE;
      }
    }
    return senses;
  }

  /** Returns the least or the greatest time that this takes. */
  int delay(int change, int pin, int level, IntBinaryOperator choice) {
    int net = change >> 1;
    if (model.behaviour(net) == null) {
      return delays.least;
    }
    return delays.isFixedFrom(net, pin)
        ? delays.between(net, pin, level, change & 1)
        : delays.extreme(net, pin, level, choice);
  }
}
