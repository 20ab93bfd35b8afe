package org.gatewarp.netlist.lowering.internal;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.circuit.internal.ClockWave;

/**
 * The moments at which ports change, cycle by cycle, until the pattern repeats. A cycle here starts
 * as its inputs change, so the edges just before the next one's inputs are its last moments. The
 * n-th moments of all cycles make up a phase.
 */
final class ClockSchedule {
  private static final int MOST_CYCLES = 1024;
  private static final int MOST_MOMENTS = 64;

  final int[] clocks;
  private final ClockWave[] waves;
  private final long period;
  private final long inputDelay;
  private final List<Cycle> cycles = new ArrayList<>();
  private final int repeat;

  /**
   * What happens at a moment.
   *
   * @param before a bit for each clock that is high until then
   * @param starts whether it is time 0, when nothing is an edge
   */
  record Transition(long before, long after, boolean inputs, boolean starts) {}

  /** A transition, so many ticks into its cycle. */
  record Moment(long offset, Transition transition) {}

  /** The moments up to the sampling of the outputs, the clocks' levels then, and the rest. */
  record Cycle(List<Moment> early, long sampledLevels, List<Moment> late) {}

  ClockSchedule(Circuit circuit, long period, long inputDelay) {
    this.period = period;
    this.inputDelay = inputDelay;
    clocks =
        IntStream.range(0, circuit.netCount())
            .filter(net -> circuit.kind(net) == Kind.CLOCK)
            .toArray();
    waves =
        Arrays.stream(clocks)
            .mapToObj(net -> ClockWave.of(circuit, net, period))
            .toArray(ClockWave[]::new);
    BigInteger common = BigInteger.ONE;
    long lead = 1;
    for (ClockWave wave : waves) {
      BigInteger own = BigInteger.valueOf(wave.period());
      own = own.divide(own.gcd(BigInteger.valueOf(period)));
      common = common.multiply(own).divide(common.gcd(own));
      lead = Math.max(lead, wave.firstEdge() / period + 1);
    }
    if (clocks.length >= Long.SIZE
        || common.add(BigInteger.valueOf(lead)).compareTo(BigInteger.valueOf(MOST_CYCLES)) > 0
        || period > Long.MAX_VALUE / 4 / (lead + common.longValue())) {
      throw new DeclinedException(
          "the clocks' edges do not repeat within " + MOST_CYCLES + " cycles");
    }
    repeat = common.intValue();
    LongStream.range(0, lead + repeat).mapToObj(this::cycle).forEach(cycles::add);
    while (cycles.size() > repeat
        && cycles.get(cycles.size() - 1).equals(cycles.get(cycles.size() - 1 - repeat))) {
      cycles.remove(cycles.size() - 1);
    }
  }

  private Cycle cycle(long number) {
    long start = number * period;
    long end = start + period;
    List<Moment> early = new ArrayList<>();
    List<Moment> late = new ArrayList<>();
    long first = number == 0 ? 0 : start + inputDelay;
    for (long time = first; time < end + inputDelay; time = edgeAfter(time)) {
      Transition transition =
          new Transition(levelsAt(time - 1), levelsAt(time), time == first, time == 0);
      (time < end ? early : late).add(new Moment(time - start, transition));
      if (early.size() + late.size() > MOST_MOMENTS) {
        throw new DeclinedException("a cycle has more than " + MOST_MOMENTS + " clock edges");
      }
    }
    return new Cycle(early, levelsAt(end - 1), late);
  }

  private long edgeAfter(long time) {
    return Arrays.stream(waves)
        .mapToLong(wave -> wave.edgeAfter(time))
        .min()
        .orElse(Long.MAX_VALUE);
  }

  private long levelsAt(long time) {
    return IntStream.range(0, waves.length)
        .mapToLong(i -> (long) waves[i].levelAt(time) << i)
        .sum();
  }

  /** Returns how many different cycles there are. */
  int size() {
    return cycles.size();
  }

  /** Returns which of the different cycles one of the run is. */
  int indexOf(long cycle) {
    int lead = cycles.size() - repeat;
    return (int) (cycle < lead ? cycle : lead + (cycle - lead) % repeat);
  }

  Cycle at(long cycle) {
    return cycles.get(indexOf(cycle));
  }

  /** Returns the phases of one part of the cycles: what each cycle does in it, if anything. */
  List<List<Optional<Transition>>> phases(Function<Cycle, List<Moment>> part) {
    int count = cycles.stream().mapToInt(cycle -> part.apply(cycle).size()).max().orElse(0);
    return IntStream.range(0, count)
        .mapToObj(
            phase ->
                cycles.stream()
                    .map(
                        cycle ->
                            part.apply(cycle).stream()
                                .skip(phase)
                                .findFirst()
                                .map(Moment::transition))
                    .toList())
        .toList();
  }
}
