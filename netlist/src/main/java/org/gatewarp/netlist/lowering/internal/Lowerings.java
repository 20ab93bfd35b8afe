package org.gatewarp.netlist.lowering.internal;

import static java.util.Objects.requireNonNull;

import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import org.gatewarp.netlist.Annotations;
import org.gatewarp.netlist.Netlist;
import org.jspecify.annotations.Nullable;

/**
 * The passes that take a design with real clocking to the kernels that know one clock and settled
 * values, in their order. Each either proves that the timed engines would give the same outputs, or
 * declines and says why.
 */
public final class Lowerings {
  private Lowerings() {}

  /**
   * What came of the passes.
   *
   * @param lowered null if one declined
   * @param obstacle why it did
   * @param neededPeriod a period at which it might not, or 0
   */
  public record Outcome(
      long period, @Nullable Lowered lowered, String obstacle, long neededPeriod) {
    /** Returns the lowered netlist, which there must be. */
    public Netlist plain() {
      return requireNonNull(lowered).netlist();
    }

    /** As {@link Netlist#whyTimed}. */
    public Optional<String> whyTimed(byte init, BooleanSupplier unknownInputs) {
      if (lowered == null) {
        return Optional.of(obstacle);
      }
      return lowered.needsKnownValues()
              && (lowered.hasOwnUnknowns(init) || unknownInputs.getAsBoolean())
          ? Optional.of(Lowered.UNKNOWN_CLOCKS)
          : Optional.empty();
    }
  }

  /** Lowers a netlist whose clocks are nets, for a run with this period. */
  public static Outcome lower(Netlist netlist, long period) {
    Annotations notes = netlist.annotations();
    if (notes.cells().delays()) {
      return new Outcome(period, null, "the netlist has " + netlist.whyExplicit(), 0);
    }
    if (notes.inputDelay() >= period) {
      return new Outcome(
          period, null, "the inputs change later than the period is long", notes.inputDelay() + 1);
    }
    try {
      ClockNetwork network = new ClockNetwork(netlist.circuit());
      UnknownsProof.check(netlist, network);
      ClockProof.check(netlist, network);
      Set<Integer> resets = ResetProof.check(netlist, network);
      ClockSchedule schedule = new ClockSchedule(netlist.circuit(), period, notes.inputDelay());
      Unrolling unrolling = new Unrolling(netlist, network, schedule);
      SettlingProof.check(unrolling, period);
      return new Outcome(period, new Lowered(unrolling, resets), "", 0);
    } catch (DeclinedException e) {
      return new Outcome(period, null, String.valueOf(e.getMessage()), e.neededPeriod);
    }
  }

  /**
   * Lowers any netlist as if it had no delays, to guess its states. It leaves out the proofs that
   * only vouch for exactness.
   */
  public static Outcome approximate(Netlist netlist, long period) {
    try {
      ClockNetwork network = new ClockNetwork(netlist.circuit());
      ClockProof.check(netlist, network);
      ClockSchedule schedule =
          new ClockSchedule(
              netlist.circuit(), period, Math.min(period - 1, netlist.annotations().inputDelay()));
      return new Outcome(
          period,
          new Lowered(new Unrolling(netlist, network, schedule), knownResets(netlist, network)),
          "",
          0);
    } catch (DeclinedException e) {
      return new Outcome(period, null, String.valueOf(e.getMessage()), 0);
    }
  }

  private static Set<Integer> knownResets(Netlist netlist, ClockNetwork network) {
    try {
      return ResetProof.check(netlist, network);
    } catch (DeclinedException e) {
      return Set.of();
    }
  }
}
