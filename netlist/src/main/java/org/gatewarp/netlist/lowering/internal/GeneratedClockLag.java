package org.gatewarp.netlist.lowering.internal;

import java.util.Arrays;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.circuit.internal.CellModel;

/**
 * Works out how long a generated clock must wait. In a zero-delay simulation, its edge comes after
 * the logic has settled from the edge that made it. So the wait is the longest path into its
 * storage from any other clock's, which in a ripple counter is none.
 */
final class GeneratedClockLag {
  private static final int NONE = Integer.MIN_VALUE / 2;

  /** The domain of storage with several clocks, which counts as foreign even to itself. */
  private static final int MIXED = -1;

  private final ClockNetwork network;
  private final int[] domains;

  /** For each net: the longest path to it, where that starts, and the longest from elsewhere. */
  private final int[] longest;

  private final int[] startsIn;
  private final int[] runnerUp;

  /** The longest path to each net from anywhere, inputs included. */
  private final int[] depths;

  private GeneratedClockLag(ClockNetwork network) {
    this.network = network;
    domains = new int[network.circuit.netCount()];
    longest = new int[domains.length];
    Arrays.fill(longest, NONE);
    runnerUp = longest.clone();
    startsIn = new int[domains.length];
    depths = new int[domains.length];
    for (int net : network.storage) {
      int[] clocks = network.clocksOf(net);
      domains[net] = clocks.length == 1 ? clocks[0] : MIXED;
    }
  }

  static int of(ClockNetwork network) {
    if (Arrays.stream(network.storage).noneMatch(network::isGenerated)) {
      return 0;
    }
    GeneratedClockLag paths = new GeneratedClockLag(network);
    paths.propagate();
    return Arrays.stream(network.storage).map(paths::neededBy).reduce(0, Math::max);
  }

  private void propagate() {
    Circuit circuit = network.circuit;
    CellModel model = network.model;
    PathOrder.Pins followed =
        (net, pin) ->
            model.follows(net, pin)
                || model.isControlPin(net, pin)
                || (model.stores(net)
                    && model.store(net).latch()
                    && !network.members.get(net)
                    && model.store(net).data().reads(pin));
    for (int net : PathOrder.of(circuit, followed).nets()) {
      int delay = network.isIdeal(net) ? 0 : 1;
      if (model.stores(net)) {
        offer(net, delay, domains[net]);
        depths[net] = delay;
      }
      network
          .netsOn(net, followed)
          .forEach(
              source -> {
                depths[net] = Math.max(depths[net], depths[source] + delay);
                offer(net, longest[source] + delay, startsIn[source]);
                offer(net, runnerUp[source] + delay, MIXED);
              });
    }
  }

  private void offer(int net, int length, int domain) {
    if (domain != startsIn[net] || domain == MIXED) {
      runnerUp[net] = Math.max(runnerUp[net], Math.min(length, longest[net]));
    }
    if (length > longest[net]) {
      longest[net] = length;
      startsIn[net] = domain;
    }
  }

  private int neededBy(int net) {
    boolean clocked = Arrays.stream(network.clocksOf(net)).anyMatch(network::isGenerated);
    int needed = 0;
    for (int pin = 0; pin < network.circuit.faninCount(net); pin++) {
      int source = network.circuit.fanin(net, pin);
      if (network.model.isControlPin(net, pin) && (clocked || network.isGenerated(net))) {
        // A reset must overtake the edge that it causes, and any pulse that it cuts short.
        needed = Math.max(needed, depths[source] > 0 ? depths[source] + 1 : 0);
      } else if (clocked && network.model.store(net).data().reads(pin)) {
        boolean own = startsIn[source] == domains[net] && domains[net] != MIXED;
        needed = Math.max(needed, own ? runnerUp[source] : longest[source]);
      }
    }
    return needed;
  }
}
