package org.gatewarp.verify;

import static java.util.Objects.requireNonNull;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Optional;
import java.util.Random;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.eclipse.collections.impl.map.mutable.primitive.IntIntHashMap;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.Stimulus;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.stil.internal.StilFile;
import org.gatewarp.netlist.vectors.internal.TestProgram;
import org.gatewarp.netlist.vectors.internal.TimedStimulus;
import org.gatewarp.simulator.cycle.CycleLogic;
import org.gatewarp.simulator.cycle.CycleMachine;
import org.gatewarp.simulator.cycle.Stuck;
import org.gatewarp.simulator.run.Job;
import org.gatewarp.simulator.version.Intervention;
import org.gatewarp.verify.scan.internal.ProgramGrading;
import org.jspecify.annotations.Nullable;

/**
 * Grades faults against one stimulus, which it holds in memory. A pass runs the good circuit in
 * lane 0 and a fault in each other lane, and ends as soon as all are decided.
 *
 * <p>The stimulus may be a {@link Stimulus#replay}. A cycle is then one of the dump's for a
 * detection, and so many periods from time 0 for an upset.
 */
public final class Campaign implements AutoCloseable {
  /** How many faults share a pass. */
  public static final int PASS = Long.SIZE - 1;

  /** The easy faults are dropped after this fraction of the vectors, and the rest packed anew. */
  private static final int FIRST_STAGE_DIVISOR = 16;

  private static final int SHORTEST_STAGE = 32;
  private static final int CYCLES_BETWEEN_LOOKS = 16;
  private static final int GROUPS_PER_THREAD = 4;

  private final Netlist netlist;
  private final long period;
  private final byte init;
  private final List<byte[]> vectors = new ArrayList<>();

  /** A stimulus with times of its own is this, and has no vectors. */
  private final @Nullable TestProgram program;

  private @Nullable ProgramGrading grading;
  private final @Nullable String whyTimed;
  private final @Nullable CycleLogic logic;

  /** The first cycle and output at which a fault shows. Both are -1 if it never does. */
  public record Detection(long cycle, int output) implements Serializable {
    static final Detection NEVER = new Detection(-1, -1);

    public boolean detected() {
      return cycle >= 0;
    }
  }

  /** A flip-flop that captures the wrong value at one cycle's edge. */
  public record Upset(int flipFlop, long cycle) implements Serializable {}

  /** What an upset comes to. */
  public enum Effect {
    /** No output is wrong, and the final state is right. */
    MASKED,
    /** No output is wrong, but the final state is. */
    LATENT,
    /** An output is wrong. */
    FAILING
  }

  /** An upset's effect, and where it first showed. */
  public record Aftermath(Effect effect, Detection detection) implements Serializable {
    static Aftermath of(Detection found, boolean stateDiffers) {
      return new Aftermath(
          found.detected() ? Effect.FAILING : stateDiffers ? Effect.LATENT : Effect.MASKED, found);
    }
  }

  public Campaign(Netlist netlist, Stimulus stimulus, long period, byte init) {

    this.netlist = netlist;
    this.period = Job.checkPeriod(period);
    this.init = init;
    if (stimulus instanceof TimedStimulus timed) {
      program =
          timed instanceof StilFile patterns
              ? patterns.waves(netlist).program()
              : TestProgram.of(timed, netlist);
      // Scan patterns are made for settled values. A replay may hang on a glitch or on a slow path.
      whyTimed =
          ProgramGrading.whyNot(netlist)
              .or(
                  () ->
                      timed instanceof StilFile
                          ? Optional.empty()
                          : ProgramGrading.whyTimingMatters(netlist, period))
              .orElse(null);
      logic = null;
      return;
    }
    program = null;
    try (Stimulus.Reader reader = stimulus.open(netlist)) {
      for (byte[] row = new byte[netlist.inputCount()]; reader.next(row, 0); ) {
        vectors.add(row.clone());
      }
    }
    whyTimed =
        netlist
            .whyTimed(
                period, init, () -> vectors.stream().anyMatch(row -> Logic.text(row).contains("x")))
            .orElse(null);
    logic =
        whyTimed != null ? null : CycleLogic.of(netlist.plain(period), CycleLogic.Compile.WHEN_HOT);
  }

  public int cycles() {
    return program == null ? vectors.size() : program.cycles();
  }

  /** Whether the netlist needs timing, so that each fault is a run of its own. */
  public boolean isTimed() {
    return whyTimed != null;
  }

  /** Says why the netlist needs timing, if it does. */
  public Optional<String> whyTimed() {
    return Optional.ofNullable(whyTimed);
  }

  /**
   * Returns where each fault is first detected: an output is 0 with it and 1 without, or so. A
   * fault in the clock or reset logic is a timed run of its own.
   */
  public List<Detection> grade(List<Fault> faults, int threads) {
    if (program != null && whyTimed == null) {
      return gradeProgram(program, faults, threads, /* areSlow= */ false);
    }
    List<Detection> found = new ArrayList<>(Collections.nCopies(faults.size(), Detection.NEVER));
    IntPredicate inLanes =
        i -> logic != null && faults.get(i).in(netlist, period, init, 0).isPresent();
    if (!IntStream.range(0, faults.size()).allMatch(inLanes)) {
      TimedGrading timed = timed();
      regrade(faults, found, inLanes.negate(), 1, threads, one -> List.of(timed.grade(one.get(0))));
    }
    IntPredicate open = inLanes.and(i -> !found.get(i).detected());
    int brief = cycles() / FIRST_STAGE_DIVISOR;
    if (brief >= SHORTEST_STAGE) {
      regrade(faults, found, open, PASS, threads, group -> gradePass(group, brief));
    }
    regrade(faults, found, open, PASS, threads, group -> gradePass(group, cycles()));
    return found;
  }

  private TimedGrading timed() {
    return new TimedGrading(netlist, vectors, program, period, init, /* skips= */ true);
  }

  /**
   * The same for transition faults. If a line has its fault's value just before the clocks of one
   * cycle act, it keeps that through the next.
   *
   * @throws InputException if the stimulus is vectors, or the netlist needs timing
   */
  public List<Detection> gradeTransitions(List<Fault> faults, int threads) {
    if (program == null || whyTimed != null) {
      throw new InputException(
          "transition faults are graded on settled values, under scan patterns or a replay"
              + (program == null ? "" : ", but " + whyTimed));
    }
    return gradeProgram(program, faults, threads, /* areSlow= */ true);
  }

  private ProgramGrading grading(TestProgram test) {
    grading = grading == null ? new ProgramGrading(netlist, test, init) : grading;
    return grading;
  }

  /** Returns what the user should know before faults are graded. */
  public List<String> warnings() {
    if (whyTimed != null) {
      return List.of(whyTimed + ", so each fault is a timed run of its own");
    }
    return program == null ? List.of() : grading(program).warnings();
  }

  private List<Detection> gradeProgram(
      TestProgram test, List<Fault> faults, int threads, boolean areSlow) {
    ProgramGrading grader = grading(test);
    List<ProgramGrading.Graded> all =
        faults.stream()
            .map(fault -> grader.fault(fault.lines(netlist, init, 0), fault.one(), areSlow))
            .toList();
    grader.grade(
        all,
        threads,
        (some, size, task) ->
            Tasks.inGroups(
                some,
                size,
                threads,
                group -> {
                  task.accept(group);
                  return group;
                }));
    return all.stream()
        .map(ProgramGrading.Graded::strobe)
        .map(
            strobe ->
                strobe == ProgramGrading.NEVER
                    ? Detection.NEVER
                    : new Detection(
                        test.cycleOf((int) (strobe >> Integer.SIZE)), strobe.intValue()))
        .toList();
  }

  /** Grades the faults at the chosen indexes, in groups of a size. */
  private static void regrade(
      List<Fault> faults,
      List<Detection> found,
      IntPredicate chosen,
      int size,
      int threads,
      Function<List<Fault>, List<Detection>> grader) {
    int[] indexes = IntStream.range(0, faults.size()).filter(chosen).toArray();
    List<Detection> graded =
        Tasks.inGroups(
            Arrays.stream(indexes).mapToObj(faults::get).toList(), size, threads, grader);
    IntStream.range(0, indexes.length).forEach(i -> found.set(indexes[i], graded.get(i)));
  }

  private List<Detection> gradePass(List<Fault> faults, int cycles) {
    List<Stuck> stuck =
        IntStream.range(0, faults.size())
            .boxed()
            .flatMap(i -> faults.get(i).in(netlist, period, init, 2L << i).orElseThrow().stream())
            .toList();
    CycleMachine machine = new CycleMachine(requireNonNull(logic).with(stuck), init);
    List<Detection> found = new ArrayList<>(Collections.nCopies(faults.size(), Detection.NEVER));
    long open = lanes(faults.size());
    for (int cycle = 0; cycle < cycles && open != 0; cycle++) {
      open = step(machine, cycle, open, found);
    }
    return found;
  }

  private static long lanes(int count) {
    return ((1L << count) - 1) << 1;
  }

  /** Runs a cycle, notes the open lanes that it detects, and returns those that stay open. */
  private long step(CycleMachine machine, int cycle, long lanes, List<Detection> found) {
    machine.setInputs(vectors.get(cycle), 0);
    machine.settle();
    long open = lanes;
    for (int column = 0; column < netlist.outputCount(); column++) {
      long unknown = machine.outputUnknown(column);
      long wrong =
          (machine.output(column) ^ -(machine.output(column) & 1))
              & ~(unknown | -(unknown & 1))
              & open;
      open ^= wrong;
      for (; wrong != 0; wrong &= wrong - 1) {
        found.set(Long.numberOfTrailingZeros(wrong) - 1, new Detection(cycle, column));
      }
    }
    machine.clock();
    return open;
  }

  /** Returns upsets of random flip-flops at random cycles, in the order of their cycles. */
  public List<Upset> randomUpsets(int count, long seed) {
    int[] flipFlops =
        IntStream.range(0, netlist.circuit().netCount())
            .map(netlist.topology()::netAt)
            .filter(
                net ->
                    Intervention.canFlip(netlist, net)
                        && netlist.annotations().cells().instance(net) == net)
            .toArray();
    if (flipFlops.length == 0 || count < 1) {
      throw new InputException(
          "a campaign needs at least one upset, and a netlist with flip-flops");
    }
    Random random = new Random(seed);
    return Stream.generate(
            () ->
                new Upset(
                    flipFlops[random.nextInt(flipFlops.length)],
                    random.nextInt(TimedGrading.cycles(program, vectors, period))))
        .limit(count)
        .sorted(Comparator.comparingLong(Upset::cycle))
        .toList();
  }

  /** Returns what each upset comes to by the end of the stimulus. */
  public List<Aftermath> classify(List<Upset> upsets, int threads) {
    if (logic == null || netlist.isExplicit()) {
      // Early upsets run for longer, so each thread takes several groups.
      return Tasks.inGroups(
          upsets, upsets.size() / (GROUPS_PER_THREAD * threads) + 1, threads, timed()::classify);
    }
    IntIntHashMap numbers = new IntIntHashMap();
    Arrays.stream(logic.flipFlops()).forEach(net -> numbers.put(net, numbers.size()));
    return Tasks.inGroups(upsets, PASS, threads, group -> upsetPass(group, numbers));
  }

  private List<Aftermath> upsetPass(List<Upset> upsets, IntIntHashMap numbers) {
    CycleMachine machine = new CycleMachine(requireNonNull(logic), init);
    List<Detection> found = new ArrayList<>(Collections.nCopies(upsets.size(), Detection.NEVER));
    LongSummaryStatistics span = upsets.stream().mapToLong(Upset::cycle).summaryStatistics();
    long open = lanes(upsets.size());
    for (int cycle = 0; cycle < cycles(); cycle++) {
      for (int i = 0; cycle >= span.getMin() && cycle <= span.getMax() && i < upsets.size(); i++) {
        if (upsets.get(i).cycle() == cycle) {
          machine.flip(numbers.getOrThrow(upsets.get(i).flipFlop()), 2L << i);
        }
      }
      open = step(machine, cycle, open, found);
      if (cycle >= span.getMax()
          && cycle % CYCLES_BETWEEN_LOOKS == 0
          && (open & machine.stateDifferences()) == 0) {
        break;
      }
    }
    long latent = machine.stateDifferences();
    return IntStream.range(0, upsets.size())
        .mapToObj(i -> Aftermath.of(found.get(i), (latent & 2L << i) != 0))
        .toList();
  }

  @Override
  public void close() {
    if (logic != null) {
      logic.close();
    }
  }
}
