package org.gatewarp.netlist.lowering.internal;

import java.util.Arrays;
import java.util.function.LongUnaryOperator;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.circuit.internal.CellFacts;
import org.gatewarp.netlist.circuit.internal.CellModel;
import org.gatewarp.netlist.circuit.internal.Clocking;

/**
 * The timing of a design without real delays: a tick for a cell, and none for the clock network.
 *
 * @param inputDelay when inputs change by default: once an edge has acted
 * @param borrowsTime as in {@link CellFacts}
 * @param shortestPeriod gives the period that the longest path needs, from the input delay
 */
public record IdealTiming(
    Clocking clocking, long inputDelay, boolean borrowsTime, LongUnaryOperator shortestPeriod) {
  private static final long UNREACHED = Integer.MIN_VALUE;

  /** Analyses a circuit whose clocks are nets. */
  public static IdealTiming of(Circuit circuit) {
    ClockNetwork network = new ClockNetwork(circuit);
    CellModel model = network.model;
    int lag = GeneratedClockLag.of(network);
    Paths paths = new Paths(network, lag);

    long[] edges = paths.arrivals(0, UNREACHED, false);
    long reach = paths.latestAt(edges, model::isClockPin);
    boolean inputsClock = network.members.stream().anyMatch(net -> circuit.kind(net) == Kind.INPUT);
    long inputDelay =
        circuit.count(Kind.CLOCK::equals) == 0
            ? 0
            : 1 + (inputsClock ? latest(paths.arrivals(0, UNREACHED, true)) : reach);
    long startUp = 1 + paths.latestAt(paths.arrivals(0, 0, true), model::isControlPin);
    boolean halves =
        Arrays.stream(network.storage).anyMatch(net -> actsOnFallingEdges(network, net));
    return new IdealTiming(
        new Clocking(network.roles, lag, startUp, reach),
        inputDelay,
        Arrays.stream(network.storage)
            .anyMatch(
                net ->
                    network.isGenerated(net)
                        || (model.store(net).latch() && !network.members.get(net))),
        delay -> (latest(paths.arrivals(0, delay, true)) + 1) * (halves ? 2 : 1));
  }

  private static long latest(long[] arrivals) {
    return Math.max(0, Arrays.stream(arrivals).max().orElse(0));
  }

  /** Whether storage may act as a clock port falls, which leaves paths half a period. */
  private static boolean actsOnFallingEdges(ClockNetwork network, int net) {
    byte level = network.level(net, network.resting);
    return network.model.store(net).latch()
        || level == Logic.ONE
        || (level == Logic.X
            && Arrays.stream(network.clocksOf(net))
                .anyMatch(clock -> network.circuit.kind(clock) == Kind.CLOCK));
  }

  /** The longest paths from ports, through logic, clock pins and asynchronous pins. */
  private record Paths(ClockNetwork network, int lag) {
    long[] arrivals(long ofClocks, long ofInputs, boolean throughControls) {
      Circuit circuit = network.circuit;
      CellModel model = network.model;
      Clocking clocking = new Clocking(network.roles, lag, 0, 0);
      PathOrder.Pins followed =
          (net, pin) ->
              isClockSide(net, pin)
                  ? !isEnable(circuit.fanin(net, pin))
                  : model.follows(net, pin) || (throughControls && model.isControlPin(net, pin));
      long[] arrivals = new long[circuit.netCount()];
      Arrays.fill(arrivals, UNREACHED);
      for (int net : PathOrder.of(circuit, followed).nets()) {
        Kind kind = circuit.kind(net);
        long latest =
            kind == Kind.CLOCK
                ? ofClocks
                : kind == Kind.INPUT ? ofInputs : throughControls ? 0 : UNREACHED;
        for (int pin = 0; pin < circuit.faninCount(net); pin++) {
          if (followed.has(net, pin)) {
            long wait = clocking.lags(model, net, pin) ? lag : 0;
            latest = Math.max(latest, arrivals[circuit.fanin(net, pin)] + wait);
          }
        }
        arrivals[net] = latest + (kind.isCell() && !network.isIdeal(net) ? 1 : 0);
      }
      return arrivals;
    }

    private boolean isClockSide(int net, int pin) {
      return network.model.isClockPin(net, pin)
          || (network.isIdeal(net) && network.model.follows(net, pin));
    }

    private boolean isEnable(int net) {
      return network.model.stores(net) && network.roles[net] == 0;
    }

    long latestAt(long[] arrivals, PathOrder.Pins pins) {
      return Arrays.stream(network.storage)
          .flatMap(net -> network.netsOn(net, pins))
          .mapToLong(net -> arrivals[net] + (network.isGenerated(net) ? lag : 0))
          .reduce(0, Math::max);
    }
  }
}
