package org.gatewarp.netlist.circuit.internal;

import java.util.Arrays;

/**
 * How edges reach the storage of a circuit whose clocks are nets.
 *
 * @param roles for each net: above 0, its place in the order of the ideal clock network, which
 *     takes no time; {@link #GENERATED}; or 0. Empty where cells have real delays.
 * @param lag how long the clock network takes to see a change of a generated clock, so that the
 *     data from the edge that made it has settled
 * @param startUp until this tick, an x on a clear or a preset is only the start of the run on its
 *     way through logic; {@link #FIRST_CYCLE} for all of that
 * @param reach how long after an edge all storage has acted on it
 * @param host how it keeps time with another simulator
 */
public record Clocking(int[] roles, int lag, long startUp, long reach, Host host) {
  /** Whether a design runs inside another simulator, and so must follow Verilog to the letter. */
  public enum Host {
    NONE,
    /** Every change takes time, so the design can run ahead. */
    TIMED,
    /** Some changes take none, so a tick has as many rounds as it needs. */
    INSTANT
  }

  public Clocking(int[] roles, int lag, long startUp, long reach) {
    this(roles, lag, startUp, reach, Host.NONE);
  }

  /** The role of storage whose output makes clock edges, such as a divider. */
  public static final int GENERATED = -1;

  public static final long FIRST_CYCLE = Long.MAX_VALUE;

  /** That of a circuit without an ideal clock network. */
  public static final Clocking NONE = new Clocking(new int[0], 0, FIRST_CYCLE, 0);

  public int role(int net) {
    return net < roles.length ? roles[net] : 0;
  }

  public boolean isIdeal(int net) {
    return role(net) > 0;
  }

  /** Whether a pin sees its net {@link #lag} ticks late. */
  public boolean lags(CellModel model, int net, int pin) {
    return role(model.circuit().fanin(net, pin)) == GENERATED
        && (model.isClockPin(net, pin) || (isIdeal(net) && model.follows(net, pin)));
  }

  /** Returns the same for some of the nets, in a new order. */
  public Clocking of(int[] nets) {
    return roles.length == 0
        ? this
        : new Clocking(Arrays.stream(nets).map(this::role).toArray(), lag, startUp, reach, host);
  }
}
