package org.gatewarp.netlist.lowering.internal;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import org.eclipse.collections.impl.map.mutable.primitive.IntLongHashMap;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.cell.internal.Behaviour;
import org.gatewarp.netlist.circuit.internal.CellModel;
import org.jspecify.annotations.Nullable;

/**
 * Simulates one moment on nodes in place of values. The ports change, storage takes the edges, and
 * latches and resets settle; each generated clock that has changed then makes a further wave. It
 * keeps the latest tick at which each net can change, to prove that edges find their data settled.
 */
final class MomentRun {
  private static final int MOST_WAVES = 256;
  private static final int MOST_ROUNDS = 64;
  private static final long STILL = -1;

  private final Unrolling design;
  private final Valuation now;
  private final NodePool pool;
  private final ClockNetwork network;
  private final CellModel model;
  private final Circuit circuit;
  private final long[] arrivals;

  /**
   * The nets that have changed since storage last looked, and the generated clocks as it sees them.
   */
  private final BitSet changed = new BitSet();

  private final BitSet lagChanged = new BitSet();

  /**
   * Generated clocks that have changed and not been passed on, and those that did so by an edge.
   */
  private final BitSet waiting = new BitSet();

  private final BitSet clocked = new BitSet();

  /** The instances whose latch or reset must be looked at, whatever their pins did. */
  private final BitSet due = new BitSet();

  /** When each instance's latest update was set off. */
  private final IntLongHashMap triggers = new IntLongHashMap();

  /** What latches hold unless they are open. */
  private int[][] held;

  private boolean starting;
  private long slowest;
  private long waveTime;
  private long lastEdge = STILL;
  private boolean opens;

  /**
   * What a moment takes, in ticks from its start.
   *
   * @param lastEdge when storage last takes data; negative if none does
   * @param opens whether a latch may open, and let through what is still on its way
   */
  record Timing(long lastEdge, long lastChange, boolean opens) {
    Timing max(Timing other) {
      return new Timing(
          Math.max(lastEdge, other.lastEdge),
          Math.max(lastChange, other.lastChange),
          opens || other.opens);
    }
  }

  /** Will change a valuation. */
  MomentRun(Valuation now) {
    this.now = now;
    design = now.design;
    pool = design.pool;
    network = design.network;
    model = network.model;
    circuit = network.circuit;
    arrivals = new long[circuit.netCount()];
    Arrays.fill(arrivals, STILL);
    held = now.stored;
  }

  Timing run(ClockSchedule.Transition transition) {
    design.setClocks(now, transition.before());
    Valuation before = now.copy();
    BitSet ports = design.changePorts(now, transition);
    if (transition.inputs()) {
      // Time 0 needs this. In later cycles it changes nothing, and lets them share its nodes.
      due.or(design.instances);
    }
    if (transition.starts()) {
      startUp(ports);
    }
    wave(before, ports, !transition.starts());
    long edgeTime = 0;
    for (int waves = 0; !waiting.isEmpty(); waves++) {
      if (waves == MOST_WAVES) {
        throw DeclinedException.at(
            design.netlist, waiting.nextSetBit(0), "clock %s may trigger itself");
      }
      // ResetProof has shown that no storage takes data when a reset moves a clock.
      BitSet byReset = (BitSet) waiting.clone();
      byReset.andNot(clocked);
      boolean edges = byReset.isEmpty();
      BitSet clocks = edges ? (BitSet) waiting.clone() : byReset;
      long latest = clocks.stream().mapToLong(net -> arrivals[net]).max().orElseThrow();
      edgeTime += edges ? 1 + design.clocking.lag() : 0;
      waveTime = edges ? edgeTime : latest + design.clocking.lag();
      before = now.copy();
      clocks.stream().forEach(net -> now.lagged[net] = now.node(net));
      lagChanged.or(clocks);
      waiting.andNot(clocks);
      clocked.andNot(clocks);
      wave(before, new BitSet(), edges);
      slowest = Math.max(slowest, latest + design.clocking.lag());
    }
    return new Timing(lastEdge, Math.max(slowest, Arrays.stream(arrivals).max().orElse(0)), opens);
  }

  /** At time 0 every net is on its way from x. */
  private void startUp(BitSet ports) {
    for (int net = 0; net < arrivals.length; net++) {
      if (!circuit.kind(net).isGate() || circuit.faninCount(net) == 0) {
        ports.set(net);
      }
      waiting.set(net, network.isGenerated(net));
    }
    starting = true;
    // A clock that starts at x has no edge when it leaves it, and no gate can tell an x.
    design.needsKnownValues |=
        design.instances.stream().anyMatch(net -> !NodePool.isConstant(now.level(net)));
  }

  private void wave(Valuation before, BitSet ports, boolean takesEdges) {
    long[] earlier = arrivals.clone();
    ports.stream().forEach(net -> arrivals[net] = waveTime + (circuit.kind(net).isGate() ? 1 : 0));
    spread(ports);
    Map<Integer, int[]> updates = new HashMap<>();
    for (int net : design.instances.stream().toArray()) {
      if (hasChanged(net, model.store(net).clock().mask())) {
        takeEdge(net, before, takesEdges ? earlier : null, updates);
      }
    }
    held = new int[][] {before.stored[0].clone(), before.stored[1].clone()};
    lagChanged.clear();
    int rounds = 0;
    do {
      store(updates);
      updates.clear();
      design.instances.stream().forEach(net -> follow(net, updates));
      due.clear();
      changed.clear();
      if (++rounds == MOST_ROUNDS && !updates.isEmpty()) {
        throw DeclinedException.at(
            design.netlist,
            Collections.min(updates.keySet()),
            "%s is on a loop of open latches or resets");
      }
    } while (!updates.isEmpty());
  }

  /** Takes a change of a clock. {@code earlier} is null if no data can be taken. */
  private void takeEdge(
      int net, Valuation before, long @Nullable [] earlier, Map<Integer, int[]> updates) {
    int was = before.level(net);
    int level = now.level(net);
    boolean latch = model.store(net).latch();
    int edge = latch ? pool.andNot(was, level, net) : pool.andNot(level, was, net);
    if (latch && pool.andNot(level, was, net) != NodePool.FALSE) {
      opens = true;
      due.set(net);
    }
    if (edge == NodePool.FALSE || earlier == null) {
      return;
    }
    lastEdge = waveTime;
    if (network
        .netsOn(net, (self, pin) -> !model.isClockPin(self, pin))
        .anyMatch(source -> earlier[source] >= waveTime)) {
      throw DeclinedException.at(design.netlist, net, "data races a generated clock at %s");
    }
    if (!latch) {
      // From x to x is no edge, but no gate can tell that.
      design.needsKnownValues |= !NodePool.isConstant(was) && !NodePool.isConstant(level);
      int[] next = choose(net, pool.copy(edge, net, NodePool.EDGE), before.data(net), now.stored);
      updates.put(net, override(net, next, before));
      triggers.put(net, waveTime);
      Arrays.stream(design.outputsOf(net)).filter(network::isGenerated).forEach(clocked::set);
    }
  }

  /** Lets a reset or an open latch act. */
  private void follow(int net, Map<Integer, int[]> updates) {
    Behaviour.Store store = model.store(net);
    int level = store.latch() ? now.level(net) : NodePool.FALSE;
    int dataPins = level == NodePool.FALSE ? 0 : store.data().mask();
    boolean reset = network.hasControls(net) && (due.get(net) || hasChanged(net, store.controls()));
    if (!reset
        && !(dataPins != 0 && hasChanged(net, dataPins))
        && !(level != NodePool.FALSE && due.get(net))) {
      return;
    }
    if (dataPins >> circuit.faninCount(net) != 0) {
      throw DeclinedException.at(design.netlist, net, "the latch of %s reads itself");
    }
    // While its enable is x, a latch remembers every glitch of its data.
    design.needsKnownValues |= !NodePool.isConstant(level);
    int[][] base = store.latch() ? held : now.stored;
    int[] next = {base[0][net], base[1][net]};
    if (reset) {
      next = override(net, next, now);
    }
    if (store.latch()) {
      held[0][net] = next[0];
      held[1][net] = next[1];
    }
    if (level != NodePool.FALSE) {
      next = override(net, choose(net, level, now.data(net), held), now);
    }
    if (next[0] != now.stored[0][net] || next[1] != now.stored[1][net]) {
      updates.put(net, next);
      long from = reset && starting ? design.clocking.startUp() : waveTime;
      int pins = dataPins | store.controls();
      triggers.put(
          net,
          network
              .netsOn(net, (self, pin) -> (pins >> pin & 1) != 0)
              .mapToLong(source -> arrivals[source])
              .reduce(from, Math::max));
    }
  }

  /** Returns what is stored if data is taken on a condition, and the inverse where that is kept. */
  private int[] choose(int net, int condition, int data, int[][] otherwise) {
    return new int[] {
      pool.mux(condition, data, otherwise[0][net], net),
      design.halves(net) == 1 ? 0 : pool.mux(condition, pool.not(data, net), otherwise[1][net], net)
    };
  }

  /** Applies the clear and the preset. */
  private int[] override(int net, int[] pair, Valuation earlier) {
    Behaviour.Store store = model.store(net);
    int clear = now.control(net, store.clear(), earlier);
    int preset = now.control(net, store.preset(), earlier);
    int[] result = pair.clone();
    for (int half = 0; half < design.halves(net); half++) {
      // The three constant nodes are numbered as the logic values are.
      int cleared = pool.mux(preset, store.bothPair() >> (2 * half) & 3, half, net);
      result[half] = pool.mux(clear, cleared, pool.mux(preset, 1 - half, pair[half], net), net);
    }
    return result;
  }

  private void store(Map<Integer, int[]> updates) {
    BitSet outputs = new BitSet();
    updates.forEach(
        (net, pair) -> {
          now.stored[0][net] = pair[0];
          now.stored[1][net] = pair[1];
          Arrays.stream(design.outputsOf(net)).forEach(outputs::set);
        });
    for (int net : outputs.stream().toArray()) {
      long time = triggers.get(design.instanceOf(net)) + (network.isIdeal(net) ? 0 : 1);
      slowest = Math.max(slowest, time);
      outputs.set(net, now.refresh(net));
      arrivals[net] = outputs.get(net) ? Math.max(arrivals[net], time) : arrivals[net];
      if (network.isGenerated(net)) {
        waiting.set(net);
      }
    }
    if (!outputs.isEmpty()) {
      spread(outputs);
    }
  }

  /** Marks all that follows some nets, or the generated clocks that have just been passed on. */
  private void spread(BitSet moved) {
    for (int net : network.logicOrder.nets()) {
      long latest = STILL;
      for (int pin = 0; pin < circuit.faninCount(net); pin++) {
        int source = circuit.fanin(net, pin);
        if ((moved.get(source) || lagChanged.get(source)) && model.follows(net, pin)) {
          boolean lags = design.clocking.lags(model, net, pin);
          if (lags ? lagChanged.get(source) : moved.get(source)) {
            latest = Math.max(latest, lags ? waveTime : arrivals[source]);
          }
        }
      }
      if (latest != STILL && (now.refresh(net) || starting)) {
        moved.set(net);
        arrivals[net] = Math.max(arrivals[net], latest + (network.isIdeal(net) ? 0 : 1));
      }
    }
    changed.or(moved);
  }

  private boolean hasChanged(int net, int pins) {
    for (int pin = 0; pin < circuit.faninCount(net); pin++) {
      int source = circuit.fanin(net, pin);
      if ((pins >> pin & 1) != 0
          && (design.clocking.lags(model, net, pin) ? lagChanged : changed).get(source)) {
        return true;
      }
    }
    return false;
  }
}
