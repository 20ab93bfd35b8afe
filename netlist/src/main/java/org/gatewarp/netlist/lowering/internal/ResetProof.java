package org.gatewarp.netlist.lowering.internal;

import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.cell.Cell;
import org.gatewarp.netlist.cell.Tables;
import org.gatewarp.netlist.cell.internal.Behaviour;
import org.gatewarp.netlist.cell.internal.Term;
import org.gatewarp.netlist.circuit.internal.CellModel;
import org.jspecify.annotations.Nullable;

/**
 * Proves that no asynchronous clear or preset can glitch. Each must be an OR of causes that change
 * cleanly: flip-flops, and functions of inputs whose paths are all equally long.
 */
final class ResetProof {
  private static final int UNEVEN = -1;
  private static final int CONSTANT = -2;

  /** The cause of a reset that always holds. */
  private static final int ALWAYS = -1;

  private final Netlist netlist;
  private final ClockNetwork network;
  private final CellModel model;

  /** The length of all paths from inputs to a net, if it has no others. */
  private final int[] depths;

  /** For a literal, {@code net << 1 | level}, the literals of which it is the OR. */
  private final Map<Integer, Set<Integer>> causes = new HashMap<>();

  private ResetProof(Netlist netlist, ClockNetwork network) {
    this.netlist = netlist;
    this.network = network;
    model = network.model;
    depths = new int[network.circuit.netCount()];
  }

  /** Returns the causes of all resets, each as {@code net << 1 | level}. */
  static Set<Integer> check(Netlist netlist, ClockNetwork network) {
    ResetProof proof = new ResetProof(netlist, network);
    Arrays.stream(network.behind(network.model::isControlPin).nets()).forEach(proof::explain);
    Arrays.stream(network.storage).forEach(proof::checkControls);
    Arrays.stream(network.storage).forEach(proof::checkResetClocks);
    Set<Integer> all = new TreeSet<>();
    Arrays.stream(network.storage).forEach(net -> all.addAll(proof.resetCauses(net)));
    all.remove(ALWAYS);
    return all;
  }

  private void explain(int net) {
    Kind kind = network.circuit.kind(net);
    Behaviour type = model.behaviour(net);
    boolean gate =
        kind.isGate() && type != null && type.threeState().isZero() && !network.isIdeal(net);
    int below = gate ? commonDepth(net, model::follows) : UNEVEN;
    depths[net] =
        network.constants[net] != Logic.X
            ? CONSTANT
            : kind == Kind.INPUT ? 0 : below < 0 ? UNEVEN : below + 1;
    boolean flipFlop =
        model.stores(net) && !model.store(net).latch() && model.type(net).outputPins() == 0;
    for (int level = 0; level <= 1; level++) {
      Set<Integer> found = gate ? causesOf(net, model.type(net).function(), level) : null;
      if (depths[net] == CONSTANT) {
        found = network.constants[net] == level ? Set.of(ALWAYS) : Set.of();
      } else if (found == null && (flipFlop || depths[net] >= 0)) {
        found = Set.of(net << 1 | level);
      }
      if (found != null) {
        causes.put(net << 1 | level, found);
      }
    }
  }

  private int commonDepth(int net, PathOrder.Pins pins) {
    return network
        .netsOn(net, pins)
        .map(source -> depths[source])
        .filter(depth -> depth != CONSTANT)
        .reduce((a, b) -> a == b ? a : UNEVEN)
        .orElse(CONSTANT);
  }

  /** Returns the causes of a term's being at a level, or null if it is no OR of clean ones. */
  private @Nullable Set<Integer> causesOf(int net, Term term, int level) {
    int[] sources =
        Arrays.stream(term.variables()).map(pin -> network.circuit.fanin(net, pin)).toArray();
    int[] idleRows =
        IntStream.range(0, 1 << sources.length)
            .filter(row -> Tables.row(term.table(), 0, row) != level)
            .filter(
                row ->
                    IntStream.range(0, sources.length)
                        .noneMatch(i -> network.constants[sources[i]] == (~row >> i & 1)))
            .toArray();
    if (idleRows.length != 1) {
      return idleRows.length == 0 ? Set.of(ALWAYS) : null;
    }
    Set<Integer> all = new HashSet<>();
    for (int i = 0; i < sources.length; i++) {
      Set<Integer> more = causes.get(sources[i] << 1 | (~idleRows[0] >> i & 1));
      if (more == null) {
        return null;
      }
      all.addAll(more);
    }
    return all;
  }

  private List<Term> liveControls(int net) {
    Behaviour.Store store = model.store(net);
    return Stream.of(store.clear(), store.preset())
        .filter(control -> network.mayHold(net, control))
        .toList();
  }

  private void checkControls(int net) {
    List<Term> controls = liveControls(net);
    if (controls.isEmpty() || commonDepth(net, model::isControlPin) != UNEVEN) {
      return;
    }
    if (controls.size() > 1) {
      throw DeclinedException.at(netlist, net, "the set and the clear of %s can race");
    }
    if (causesOf(net, controls.get(0), 1) == null) {
      throw DeclinedException.at(
          netlist, net, "the asynchronous set or clear of %s comes from logic that can glitch");
    }
  }

  private Set<Integer> resetCauses(int net) {
    List<Term> controls = liveControls(net);
    Set<Integer> found = controls.size() == 1 ? causesOf(net, controls.get(0), 1) : null;
    return found == null ? Set.of() : found;
  }

  /** A reset moves a generated clock at no fixed tick, so that must not make storage take data. */
  private void checkResetClocks(int net) {
    int[] generated = Arrays.stream(network.clocksOf(net)).filter(network::isGenerated).toArray();
    for (int clock : generated) {
      boolean harmless =
          !network.hasControls(clock)
              || isResetWith(net, clock)
              || (generated.length == 1 && ignoresReset(net, clock));
      if (!harmless) {
        throw DeclinedException.at(
            netlist, clock, "resetting %s makes an edge for storage that is not reset with it");
      }
    }
  }

  private boolean isResetWith(int net, int clock) {
    Set<Integer> ofClock = resetCauses(clock);
    return !ofClock.isEmpty()
        && resetCauses(net).containsAll(ofClock)
        && ofClock.stream().allMatch(this::lasts);
  }

  /** Whether a cause, once it holds, does so until the ports change again. */
  private boolean lasts(int literal) {
    int net = literal >> 1;
    return literal == ALWAYS
        || !model.stores(net)
        || (Arrays.stream(network.clocksOf(net))
                .allMatch(clock -> network.circuit.kind(clock) == Kind.CLOCK)
            && (!network.hasControls(net) || resetOutput(net) == (literal & 1)));
  }

  /** Returns what a flip-flop shows while it is reset, or x if it can be both set and cleared. */
  private int resetOutput(int net) {
    boolean clears = network.mayHold(net, model.store(net).clear());
    return liveControls(net).size() > 1
        ? Logic.X
        : model.evaluate(net, network.constants, Cell.pair(clears ? Logic.ZERO : Logic.ONE));
  }

  /** Whether a reset of a clock can neither trigger a flip-flop nor close a latch. */
  private boolean ignoresReset(int net, int clock) {
    ClockNetwork.Cone cone = network.cone(network.netsOn(net, model::isClockPin).toArray());
    int forced = resetOutput(clock);
    if (forced == Logic.X || cone.sources().length > ClockNetwork.MOST_SOURCES) {
      return false;
    }
    int bit = 1 << IntArrayList.newListWith(cone.sources()).indexOf(clock);
    int taking = model.store(net).latch() ? Logic.ZERO : Logic.ONE;
    return IntStream.range(0, 1 << cone.sources().length)
        .filter(row -> (row & bit) == forced * bit)
        .allMatch(
            row ->
                network.level(net, network.evaluate(cone, row, 0)) != taking
                    || network.level(net, network.evaluate(cone, row ^ bit, 0)) == taking);
  }
}
