package org.gatewarp.simulator.run.internal;

import static java.util.Objects.requireNonNull;

import java.util.Optional;
import java.util.function.Consumer;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.circuit.internal.Clocking;
import org.gatewarp.simulator.KernelChoice;
import org.gatewarp.simulator.kernel.timed.internal.Turns;
import org.gatewarp.simulator.logic.Layout;
import org.gatewarp.simulator.run.Job;
import org.jspecify.annotations.Nullable;

/**
 * Which engine and which kernel take a job. Each is a table with the fastest row first. The engines
 * start whatever the first row that nothing rules out names. {@code run --explain} prints the rows
 * down to that one:
 *
 * <pre>
 * engine  cycle                no: the results need timing
 * engine  sequential           no: there is more than one core
 * engine  by measurement       yes: one thread at first, and more once that would pay
 * kernel  gate LPs             no: there is one thread
 * kernel  level loop          yes: one pass a cycle, with the event loop for what is left
 * </pre>
 */
public final class Choices {
  private Choices() {}

  /** How {@code auto} starts a run. */
  public enum Start {
    CYCLE,
    SEQUENTIAL,
    MEASURED
  }

  /** What simulates a timed run. */
  public enum Kernel {
    GATES,
    LEVELS,
    TIMED_EVENTS,
    WHOLE_CYCLES,
    TICKS
  }

  /** What sort of LPs the settings of a run ask for. */
  public enum Wish {
    /** The sequential engine has no say in them. */
    ONE_THREAD,
    GATES,
    CLUSTERS,
    FASTEST
  }

  /** How a circuit has been cut. */
  public enum Cut {
    NONE,
    AT_FLIP_FLOPS,
    ANYWHERE;

    public static Cut of(Layout layout) {
      return layout.workers() == 1 && layout.fragments(0).size() == 1
          ? NONE
          : layout.crossesOnlyAtFlipFlops() ? AT_FLIP_FLOPS : ANYWHERE;
    }
  }

  /** Chooses how {@code auto} starts. */
  public static Start engine(Job job, int cores) {
    Optional<String> whyTimed =
        job.timed() ? Optional.of("the results need timing") : job.whyTimed();
    if (!job.timed() && job.netlist().isExplicit() && !job.netlist().hasDelays()) {
      whyTimed.ifPresent(job::explainTiming);
    }
    return new Table<Start>("engine", job.choices())
        .row(Start.CYCLE, "cycle", "settled values give the outputs")
        .unless(whyTimed)
        .row(Start.SEQUENTIAL, "sequential", "there is one core")
        .unless(cores > 1, "there is more than one core")
        .row(Start.MEASURED, "by measurement", "one thread at first, and more once that would pay")
        .chosen();
  }

  /** Chooses a timed kernel, and tells a listener why. */
  public static Kernel kernel(
      Job job, Wish wish, Cut cut, KernelChoice choice, Consumer<String> listener) {
    Netlist netlist = job.netlist();
    Optional<String> whyEventsOnly =
        Turns.whyEventsOnly(
            netlist.circuit(),
            netlist.annotations().cells().clocking(),
            job.interventions(),
            choice);
    boolean wholeCycles = job.settles() && cut != Cut.ANYWHERE;
    return new Table<Kernel>("kernel", listener)
        .row(
            Kernel.GATES,
            "gate LPs",
            wish == Wish.GATES
                ? "the settings ask for them"
                : "clusters could not run whole cycles")
        .unless(wish == Wish.ONE_THREAD, "there is one thread")
        .unless(netlist.isExplicit(), "the netlist has " + netlist.whyExplicit())
        .unless(wish == Wish.CLUSTERS, "the grain is larger")
        .unless(wish == Wish.FASTEST && wholeCycles, "whole cycles are faster")
        .row(Kernel.LEVELS, "level loop", "one pass a cycle, with the event loop for what is left")
        .unless(whyEventsOnly)
        .row(Kernel.TIMED_EVENTS, "event loop", "it takes any clocking and any delays")
        .unless(!netlist.isExplicit(), "the clocking is plain")
        .row(
            Kernel.WHOLE_CYCLES,
            "whole cycles",
            "words or events, as the activity or the settings say")
        .unless(!job.settles(), "the logic may not settle in a period")
        .unless(cut == Cut.ANYWHERE, "more than flip-flops cross the cut")
        .row(Kernel.TICKS, "ticks", "it takes any cut, loop or period")
        .chosen();
  }

  /** Chooses whether a timed run on one thread may skip the timing that nothing observes. */
  public static boolean skips(Netlist netlist, boolean countsChanges, Consumer<String> listener) {
    return new Table<Boolean>("timing", listener)
        .row(true, "what is observed", "a proof and its guard say what that is")
        .unless(countsChanges, "full timing was asked for, or a result needs every change")
        .unless(
            netlist.annotations().cells().clocking().host() == Clocking.Host.INSTANT,
            "gates without delay are settled in one pass as it is")
        .row(false, "full", "every change of every net")
        .chosen();
  }

  /** Returns one line of an explanation. */
  public static String line(String subject, String option, String verdict) {
    return subject + "  " + option + " ".repeat(Math.max(1, 21 - option.length())) + verdict;
  }

  /** Takes rows in turn, each followed by what would rule it out, until one stands. */
  private static final class Table<T> {
    private final String subject;
    private final Consumer<String> listener;

    /** The row at hand, unless it has been ruled out, and whether it is known to stand. */
    private @Nullable T candidate;

    private boolean stands;
    private String name = "";
    private String merit = "";

    Table(String subject, Consumer<String> listener) {
      this.subject = subject;
      this.listener = listener;
    }

    Table<T> row(T choice, String rowName, String rowMerit) {
      stands = candidate != null;
      if (!stands) {
        candidate = choice;
        name = rowName;
        merit = rowMerit;
      }
      return this;
    }

    Table<T> unless(boolean holds, String reason) {
      if (holds && candidate != null && !stands) {
        listener.accept(line(subject, name, "no: " + reason));
        candidate = null;
      }
      return this;
    }

    Table<T> unless(Optional<String> obstacle) {
      return unless(obstacle.isPresent(), obstacle.orElse(""));
    }

    T chosen() {
      listener.accept(line(subject, name, "yes: " + merit));
      return requireNonNull(candidate);
    }
  }
}
