package org.gatewarp.power.meter.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.gatewarp.power.tables.internal.CellPower;
import org.gatewarp.power.tables.internal.Table;
import org.gatewarp.simulator.kernel.Kernel;
import org.jspecify.annotations.Nullable;

/**
 * The energy that one instance takes for each change of one net. It may have several prices: that
 * of the pin which changed last is paid, among those whose state holds. An input pays nothing if
 * none holds, nor does a three-state output that is off.
 */
final class Charge {
  /** The instance, or null for a net that no cell drives by itself. */
  final LoadedCells.@Nullable Instance instance;

  final int net;
  final boolean isInternal;
  private final Price[] prices;

  /** How often each price was paid, by price and then by the root's edge. */
  private final long[] paid;

  private final boolean isOfOutput;

  /** The prices' causes and joules side by side, as each change reads them. */
  private final int[] causes;

  private final double[] joules;
  private final boolean hasStates;

  /** When it is a three-state output that does not drive. */
  private final State floats;

  /**
   * One price.
   *
   * @param cause the root of its related pin, or {@link LoadedCells#NONE}
   * @param joules by the edge of the net's root
   * @param edges a bit for each of those edges that it has a table for
   */
  record Price(int cause, State state, double[] joules, int edges) {}

  /** A condition, if any, with the roots of its pins as in {@link LoadedCells#roots}. */
  record State(CellPower.@Nullable When when, int[] roots) {
    static final State ANY = new State(null, new int[0]);

    static State of(
        CellPower.@Nullable When when, LoadedCells loaded, LoadedCells.Instance instance) {
      return when == null
          ? ANY
          : new State(
              when,
              when.pins().stream()
                  .mapToInt(instance::net)
                  .map(on -> on == LoadedCells.NONE ? on : loaded.roots[on])
                  .toArray());
    }

    boolean holds(NetTotals totals) {
      return when == null || when.holds(totals.row(roots));
    }
  }

  Charge(
      LoadedCells.@Nullable Instance instance,
      int net,
      boolean isInternal,
      boolean isOfOutput,
      State floats,
      List<Price> prices) {
    this.floats = floats;
    this.instance = instance;
    this.net = net;
    this.isInternal = isInternal;
    this.isOfOutput = isOfOutput;
    this.prices = prices.toArray(Price[]::new);
    causes = prices.stream().mapToInt(Price::cause).toArray();
    joules = prices.stream().flatMapToDouble(price -> Arrays.stream(price.joules)).toArray();
    hasStates = prices.stream().anyMatch(price -> price.state.when != null);
    paid = new long[isFixed() ? 0 : 2 * this.prices.length];
  }

  /** Returns all those of a design. */
  static List<Charge> of(LoadedCells loaded) {
    List<Charge> charges = new ArrayList<>();
    double[] volts = new double[loaded.farads.length];
    for (LoadedCells.Instance instance : loaded.instances) {
      instance.forEachPin(
          (pin, net, isOutput) -> {
            volts[net] = isOutput || volts[net] == 0 ? pin.volts() : volts[net];
            for (List<CellPower.Energy> supply : pin.energies()) {
              charges.add(
                  new Charge(
                      instance,
                      net,
                      true,
                      isOutput,
                      State.of(pin.floats(), loaded, instance),
                      supply.stream()
                          .map(energy -> price(loaded, instance, pin, net, isOutput, energy))
                          .toList()));
            }
          });
    }
    for (int net = 0; net < volts.length; net++) {
      double joules = loaded.farads[net] * volts[net] * volts[net] / 2;
      if (joules > 0 && !loaded.isPort(net)) {
        charges.add(
            new Charge(
                loaded.drivers[net],
                net,
                false,
                true,
                State.ANY,
                List.of(
                    new Price(LoadedCells.NONE, State.ANY, new double[] {joules, joules}, 0b11))));
      }
    }
    return charges;
  }

  private static Price price(
      LoadedCells loaded,
      LoadedCells.Instance instance,
      CellPower.Pin pin,
      int net,
      boolean isOutput,
      CellPower.Energy energy) {
    int inverts =
        pin.arcs().stream()
            .filter(arc -> arc.from().equals(energy.from()))
            .mapToInt(CellPower.Arc::inverts)
            .reduce((a, b) -> a == b ? a : -1)
            .orElse(-1);
    double[] joules = new double[2];
    int edges = 0;
    for (int edge = 0; edge < 2; edge++) {
      double slew =
          isOutput
              ? loaded.slewBefore(instance, energy.from(), inverts, edge)
              : loaded.slews[2 * net + edge];
      Table table = energy.joules().get(edge);
      int atRoot = edge ^ (loaded.roots[net] & 1);
      joules[atRoot] =
          table.at(
              slew,
              isOutput ? loaded.farads[net] : 0,
              loaded.loadOn(instance, energy.otherOutput()));
      edges |= table.isMissing() ? 0 : 1 << atRoot;
    }
    int cause = isOutput ? instance.net(energy.from()) : LoadedCells.NONE;
    return new Price(
        cause == LoadedCells.NONE ? cause : loaded.root(cause),
        State.of(energy.when(), loaded, instance),
        joules,
        edges);
  }

  /** Whether every edge of one sort costs the same. */
  boolean isFixed() {
    return prices.length == 1
        && (prices[0].state.when == null || isOfOutput)
        && floats.when == null;
  }

  double fixedJoules(int edge) {
    return joules[edge];
  }

  /** Pays for an edge of its root, and returns the joules. */
  double pay(int edge, NetTotals totals) {
    if (floats.when != null && floats.holds(totals)) {
      return 0;
    }
    int chosen = -1;
    long best = Long.MIN_VALUE;
    for (int i = 0; i < causes.length; i++) {
      boolean holds = !hasStates || prices[i].state.holds(totals);
      long rank =
          (causes[i] == LoadedCells.NONE ? -1 : totals.lastChange(causes[i]))
              - (holds ? 0 : Kernel.NEVER);
      if (rank > best && (holds || isOfOutput) && (prices[i].edges >> edge & 1) != 0) {
        best = rank;
        chosen = i;
      }
    }
    if (chosen < 0) {
      return 0;
    }
    paid[2 * chosen + edge]++;
    return joules[2 * chosen + edge];
  }

  /** Returns all that it has cost, given its root. */
  double joules(NetTotals totals, int root) {
    double sum =
        isFixed()
            ? totals.edges(root, 0) * fixedJoules(0) + totals.edges(root, 1) * fixedJoules(1)
            : 0;
    for (int i = 0; i < paid.length; i++) {
      sum += paid[i] * joules[i];
    }
    return sum;
  }
}
