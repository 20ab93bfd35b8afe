package org.gatewarp.simulator.run.internal;

import java.util.Arrays;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.circuit.internal.CellFacts;
import org.gatewarp.simulator.kernel.timed.internal.TimedShare;

/** A {@link TimedShare} in a user's terms: cells, not nets. */
public record TimingReport(Netlist netlist, TimedShare share) {
  /** The key of {@link #summary} among the settings of a run's statistics. */
  public static final String KEY = "timed";

  private long cells(IntStream nets) {
    CellFacts facts = netlist.annotations().cells();
    return nets.filter(net -> netlist.circuit().kind(net).isCell() && !facts.isWire(net))
        .map(facts::instance)
        .distinct()
        .count();
  }

  /** Says how many cells were timed throughout, and in how many of some cycles all of them were. */
  public String summary(long cycles, long period) {
    return summary("in " + (cycles - share.settledTicks() / period) + " of " + cycles + " cycles");
  }

  /** The same for a run whose cycles only its testbench knows. */
  public String summary(long ticks) {
    return summary(
        String.format(
            Locale.ROOT,
            "for %.3g%% of the time",
            100 - 100.0 * share.settledTicks() / Math.max(1, ticks)));
  }

  private String summary(String inFull) {
    long all = cells(IntStream.range(0, netlist.circuit().netCount()));
    long some = cells(share.causes().values().stream().flatMapToInt(Arrays::stream));
    return "timed "
        + (share.settledTicks() == 0
            ? "all " + all + " cells"
            : some + " of " + all + " cells throughout, and all of them")
        + " "
        + inFull;
  }

  /** Tells a listener why, as lines of an explanation. */
  public void explain(Consumer<String> listener) {
    share
        .causes()
        .forEach(
            (cause, nets) -> {
              long count = cells(Arrays.stream(nets));
              if (count > 0) {
                listener.accept(
                    Choices.line("timing", count + " cells", cause + ", such as " + example(nets)));
              }
            });
    if (share.breaches() > 0) {
      listener.accept(
          Choices.line(
              "timing",
              share.breaches() + " stretches",
              "timed in full: a reset changed, or something came too close to an edge"));
    }
    if (share.settledTicks() == 0 && share.maySkip()) {
      listener.accept(
          Choices.line(
              "timing",
              "all cells",
              share.causes().isEmpty()
                  ? "the run was over before a proof could pay"
                  : "too few could be left out, or the design never came to rest"));
    }
  }

  /** Storage has the lowest numbers, and says the most. */
  private String example(int[] nets) {
    return netlist.netName(
        Arrays.stream(nets).filter(net -> cells(IntStream.of(net)) > 0).findFirst().orElseThrow());
  }
}
