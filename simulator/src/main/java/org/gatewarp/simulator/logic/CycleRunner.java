package org.gatewarp.simulator.logic;

import java.util.stream.IntStream;
import org.apiguardian.api.API;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Kind;
import org.gatewarp.simulator.KernelChoice;
import org.gatewarp.simulator.epoch.Changes;
import org.gatewarp.simulator.kernel.word.internal.WordCircuit;
import org.gatewarp.simulator.kernel.word.internal.WordCounts;
import org.gatewarp.simulator.kernel.word.internal.WordKernel;
import org.gatewarp.simulator.watch.internal.NetCounts;
import org.jspecify.annotations.Nullable;

/**
 * Runs whole cycles of a fragment that settles and imports only flip-flops, on whichever kernel the
 * measured activity favours. Once settled, such logic is a function of its sources, so any cycle
 * can be run again from the sources' values alone.
 */
@API(status = API.Status.INTERNAL)
public final class CycleRunner {
  /** The work of one change in the event kernel, in the units of {@link #wordCost}. */
  private static final int CHANGE_COST = 30;

  /** The work of one evaluation of a gate LP, in the same units. */
  public static final double COST_OF_GATE_LP = 40;

  private static final int SMOOTHING = 8;

  /** A switch costs about a cycle, so the other kernel must be ahead by this factor. */
  private static final double HYSTERESIS = 1.15;

  private final Fragment fragment;
  private final KernelChoice choice;
  private final EventKernel events;
  private final Probes probes;
  private final WordCircuit logic;

  private final long wordCost;
  private final double changeCost;
  private @Nullable WordKernel words;
  private @Nullable NetCounts counts;
  private long period;
  private int sign;
  private double activity;
  private boolean prefersWords;
  private boolean ranWords;

  /** Whether the event kernel holds the state that the next cycle starts from. */
  private boolean eventsCurrent;

  /** Nets that are read after a cycle, and their slots once there is a word kernel. */
  private static final class Probe {
    final int[] nets;
    int @Nullable [] slots;

    Probe(int[] nets) {
      this.nets = nets;
    }
  }

  private record Probes(Probe captured, Probe outputs) {}

  public CycleRunner(Fragment fragment, KernelChoice choice) {
    this.fragment = fragment;
    this.choice = choice;
    events = new EventKernel(fragment);
    probes = new Probes(new Probe(fragment.flipFlopInputs()), new Probe(fragment.outputNets()));
    Circuit circuit = fragment.circuit();
    logic =
        new WordCircuit(
            circuit,
            fragment.inputs(),
            fragment.sources(),
            fragment.globalNets(),
            fragment.owned());
    wordCost = logic.cost();
    changeCost = changeCost(circuit);

    // Building the word kernel now keeps it out of the run, which a wait for it would hold up.
    if (choice != KernelChoice.EVENTS && wordCost < changeCost * fragment.nets()) {
      wordKernel();
    }
  }

  /**
   * Returns the work of a net in each cycle of the word kernel, in about fifths of a nanosecond.
   */
  public static int wordCost(Circuit circuit, int net, int arrival) {
    return WordCircuit.cost(circuit, net, arrival);
  }

  /** Returns the work of so many changes in the event kernel, in the same units. */
  public static double eventCost(double changes) {
    return changes * CHANGE_COST;
  }

  /** Returns the work of one change in a circuit's event kernel, in the same units. */
  public static double changeCost(Circuit circuit) {
    long lutPins =
        IntStream.range(0, circuit.netCount())
            .filter(net -> circuit.kind(net) == Kind.LUT)
            .map(circuit::faninCount)
            .sum();
    // A LUT has no tally, and takes about six times as long as a gate.
    return eventCost(1 + 5.0 * lutPins / Math.max(1, circuit.pinCount()));
  }

  /**
   * Has the next cycles counted, or with a sign of -1 taken back. Earlier ones are all in their
   * counts once this has been called with others.
   */
  public void countInto(@Nullable NetCounts target, long ticks, int newSign) {
    if (target != counts || newSign != sign) {
      flushCounts();
    }
    counts = target;
    period = ticks;
    sign = newSign;
  }

  private void flushCounts() {
    if (words != null && counts != null) {
      words.counts(period).flush(counts, fragment.offsets().state(), sign);
    }
  }

  /** Returns about what the last cycle took, in evaluations of a gate LP, given its changes. */
  public double effort(long changes) {
    return (ranWords ? wordCost : changeCost * changes) / COST_OF_GATE_LP;
  }

  /** Whether the last cycle ran on the word kernel. */
  public boolean ranWords() {
    return ranWords;
  }

  /** Notes that the next cycle does not follow on from the last. */
  public void rewind() {
    flushCounts();
    eventsCurrent = false;
  }

  /** Runs the first cycle of a run, and returns the number of changes on owned nets. */
  public long open(byte[] sources, long start, Changes.@Nullable Builder waves) {
    events.driveOpening(fragment.inputs(), fragment.nets(), 0);
    events.driveAll(sources, 0, fragment.inputs());
    long changes = step(start, waves);
    events.evaluateTables();
    events.driveAll(sources, fragment.inputs(), fragment.sources());
    eventsCurrent = true;
    changes += settle(start + 1, waves);
    activity = 0;
    prefersWords = choice == KernelChoice.WORDS;
    return changes;
  }

  /** Runs a cycle in which the sources go from one set of values to another. */
  public long run(byte[] before, byte[] after, long start, Changes.@Nullable Builder waves) {
    activity -= activity / SMOOTHING;
    WordCounts sums = prefersWords && counts != null ? wordKernel().counts(period) : null;
    if (sums != null && sums.isFull()) {
      flushCounts();
    }
    long changes =
        prefersWords ? wordKernel().run(before, after, start, waves, sums) : WordKernel.UNKNOWN;
    ranWords = changes != WordKernel.UNKNOWN;
    if (ranWords) {
      eventsCurrent = false;
      activity += wordKernel().allChanges();
    } else {
      flushCounts();
      changes = runEvents(before, after, start, waves);
    }
    if (choice == KernelChoice.AUTO) {
      double bias = prefersWords ? HYSTERESIS : 1 / HYSTERESIS;
      prefersWords = changeCost * (activity / SMOOTHING) * bias > wordCost;
    }
    return changes;
  }

  private long runEvents(byte[] before, byte[] after, long start, Changes.@Nullable Builder waves) {
    if (!eventsCurrent) {
      events.driveAll(before, 0, fragment.sources());
      while (events.pendingCount() > 0) {
        events.step();
      }
      eventsCurrent = true;
    }
    events.driveAll(after, 0, fragment.inputs());
    long changes = step(start, waves);
    events.driveAll(after, fragment.inputs(), fragment.sources());
    return changes + settle(start + 1, waves);
  }

  private long settle(long from, Changes.@Nullable Builder waves) {
    long changes = 0;
    for (long time = from; events.pendingCount() > 0; time++) {
      changes += step(time, waves);
    }
    return changes;
  }

  private int step(long time, Changes.@Nullable Builder waves) {
    if (waves != null) {
      events.record(events.pending(), 0, events.pendingCount(), time, waves);
    }
    for (int i = 0; counts != null && i < events.pendingCount(); i++) {
      int change = events.pending()[i];
      counts.change(
          fragment.offsets().state() + Change.net(change),
          Change.from(change),
          Change.to(change),
          time,
          sign);
    }
    activity += events.pendingCount();
    return events.step();
  }

  /** Stores what the flip-flops capture at the end of the last cycle, as their next sources. */
  public void capture(byte[] sources) {
    read(probes.captured, sources, fragment.firstFlipFlop());
  }

  public void readOutputs(byte[] into, int offset) {
    read(probes.outputs, into, offset);
  }

  public void readAll(byte[] into, int offset) {
    if (ranWords) {
      wordKernel().readAll(into, offset);
    } else {
      System.arraycopy(events.values(), 0, into, offset, fragment.nets());
    }
  }

  private void read(Probe probe, byte[] into, int offset) {
    if (ranWords) {
      if (probe.slots == null) {
        probe.slots = wordKernel().slotsOf(probe.nets);
      }
      wordKernel().read(probe.slots, into, offset);
    } else {
      byte[] values = events.values();
      for (int i = 0; i < probe.nets.length; i++) {
        into[offset + i] = values[probe.nets[i]];
      }
    }
  }

  private WordKernel wordKernel() {
    if (words == null) {
      words = new WordKernel(logic);
    }
    return words;
  }
}
