package org.gatewarp.verify.scan.internal;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.circuit.internal.CellModel;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.RunFailedException;
import org.gatewarp.netlist.lowering.internal.PathOrder;
import org.gatewarp.netlist.vectors.internal.TestProgram;
import org.gatewarp.simulator.cycle.Stuck;
import org.gatewarp.simulator.epoch.Snapshot;

/**
 * Grades faults against a test program, on settled values, in two ways that give the same verdicts.
 *
 * <p>A fault that cannot disturb a {@link Shift} needs no shifting, and is graded by {@link
 * PatternWord}s. Any other takes a lane of a <em>serial</em> pass through the whole program, beside
 * the good circuit in lane 0. So does each fault that the words miss, if shifts and patterns do not
 * tell all: where storage is on no chain, outputs are compacted, or there are no shifts.
 */
public final class ProgramGrading {
  /** Later than any strobe. */
  public static final long NEVER = Long.MAX_VALUE;

  public static final int PASS = Long.SIZE - 1;

  /**
   * A pattern with more moments is left to the serial passes, since its rails would all be kept.
   */
  private static final int LONGEST_PATTERN = 256;

  private static final int FEWEST_MOMENTS = 256;

  private final LaneCircuit circuit;
  private final TestProgram program;
  private final byte init;
  private final List<PatternWord.Pattern> patterns = new ArrayList<>();
  private final Map<Long, Shift> shifts = new HashMap<>();
  private final Exposure exposure;
  private boolean isComplete = true;
  private int firstStage = FEWEST_MOMENTS;

  /** Takes a netlist for which {@link #whyNot} has no reason. */
  public ProgramGrading(Netlist netlist, TestProgram program, byte init) {
    circuit = new LaneCircuit(netlist);
    exposure = new Exposure(circuit);
    this.program = program;
    this.init = init;
    List<Shift.Run> runs = cut();
    runs.stream()
        .collect(Collectors.groupingBy(this::length))
        .forEach(
            (length, alike) -> shifts.put(length, new Shift(circuit, program, alike, exposure)));
    isComplete &= !runs.isEmpty() && shifts.values().stream().allMatch(Shift::isComplete);
    // The first two shifts test the chains, and find most faults that disturb them.
    runs.stream().limit(2).forEach(run -> firstStage = Math.max(firstStage, run.to()));
    if (runs.isEmpty()) {
      patterns.clear();
    }
  }

  /** Says why faults cannot be graded on settled values, if they cannot. */
  public static Optional<String> whyNot(Netlist netlist) {
    return LaneCircuit.whyNot(netlist);
  }

  /** Says why a replay's outputs may not be its settled values, if they may not. */
  public static Optional<String> whyTimingMatters(Netlist netlist, long frame) {
    Circuit circuit = netlist.circuit();
    CellModel model = new CellModel(circuit);
    BitSet storage = new BitSet();
    IntStream.range(0, circuit.netCount()).filter(model::stores).forEach(storage::set);
    return PathOrder.behind(
            circuit,
            storage,
            (net, pin) ->
                !model.stores(net)
                    || model.isControlPin(net, pin)
                    || (netlist.hasDelays() && model.isClockPin(net, pin)))
        .members()
        .stream()
        .filter(
            net ->
                !model.stores(net)
                    && IntStream.range(0, circuit.faninCount(net))
                            .filter(
                                pin ->
                                    circuit.kind(circuit.fanin(net, pin)) != Kind.INPUT
                                        || netlist.hasDelays())
                            .count()
                        > 1)
        .mapToObj(
            net ->
                "net " + Diagnostic.quote(netlist.netName(net)) + " can glitch a clock or a reset")
        .findFirst()
        .or(() -> netlist.unsettled(frame));
  }

  /** Returns a number for a strobe. They are in the order of time, and then of the columns. */
  public static long strobe(int moment, int column) {
    return (long) moment << Integer.SIZE | column;
  }

  private long length(Shift.Run run) {
    return program.time(run.to() - 1) - program.time(run.from());
  }

  /** Cuts the program into patterns and the shifts between them, which it returns. */
  private List<Shift.Run> cut() {
    List<Shift.Run> runs = new ArrayList<>();
    byte[] inputs = Snapshot.unknown(circuit.netlist.inputCount()).values();
    Shift.Run load = null;
    for (int from = 0; from < program.moments(); ) {
      if (from == 0) {
        Shift.apply(program, 0, inputs);
      }
      byte[] before = inputs.clone();
      int middle = advance(from, false, inputs);
      byte[] between = inputs.clone();
      int to = advance(middle, true, inputs);
      Shift.Run unload = to > middle ? new Shift.Run(middle, to, between) : null;
      isComplete &= middle - from <= LONGEST_PATTERN;
      if (middle - from <= LONGEST_PATTERN) {
        patterns.add(new PatternWord.Pattern(from, middle, before, load, unload));
      }
      Optional.ofNullable(unload).ifPresent(runs::add);
      load = unload;
      from = to;
    }
    return runs;
  }

  private int advance(int from, boolean shifting, byte[] inputs) {
    int moment = from;
    for (;
        moment < program.moments() && program.has(moment, TestProgram.SHIFTS) == shifting;
        moment++) {
      Shift.apply(program, moment, inputs);
    }
    return moment;
  }

  private PatternWord word(LaneMachine machine, int first) {
    machine.keepsTrail = false;
    return new PatternWord(
        machine,
        program,
        patterns.subList(first, Math.min(patterns.size(), first + Long.SIZE)),
        run -> requireNonNull(shifts.get(length(run))),
        init);
  }

  /** Returns what the user should know of the patterns. */
  public List<String> warnings() {
    LaneMachine machine = new LaneMachine(circuit);
    int failures =
        IntStream.iterate(0, first -> first < patterns.size(), first -> first + Long.SIZE)
            .map(first -> word(machine, first).failures)
            .sum();
    List<String> warnings = new ArrayList<>();
    if (failures > 0) {
      warnings.add(
          "the good circuit fails "
              + failures
              + " of the expected values, which detect nothing; run --stil names them");
    }
    if (!isComplete && !shifts.isEmpty()) {
      warnings.add(
          "shifting does not simply load and unload all storage, so each fault that is left takes"
              + " the whole program, which is slow");
    }
    return warnings;
  }

  /** Returns a fault on some lines, which are slow or else stuck. */
  public Graded fault(List<Stuck> lines, boolean one, boolean isSlow) {
    Site site = new Site(circuit.slots(lines), one, isSlow);
    return new Graded(site, !isSlow && exposure.isDisturbedBy(site));
  }

  /** A fault, with the first strobe so far that it fails. */
  public static final class Graded {
    private final Site site;
    private final boolean disturbs;
    private long strobe = NEVER;

    Graded(Site site, boolean disturbs) {
      this.site = site;
      this.disturbs = disturbs;
    }

    public long strobe() {
      return strobe;
    }
  }

  /** Grades faults. {@code inGroups} runs a task on each group of a size, on any threads. */
  public void grade(List<Graded> faults, int threads, Groups inGroups) {
    List<Graded> quiet = faults.stream().filter(fault -> !fault.disturbs).toList();
    inGroups.run(quiet, quiet.size() / threads + 1, this::gradeByWords);
    // Each stage starts again, with the faults that are left packed into fewer passes.
    for (long stage = firstStage, done = 0; done < program.moments(); stage *= 4) {
      List<Graded> open =
          faults.stream()
              .filter(fault -> fault.strobe == NEVER && (fault.disturbs || !isComplete))
              .toList();
      int end = (int) Math.min(open.size() <= PASS ? Long.MAX_VALUE : stage, program.moments());
      inGroups.run(open, PASS, group -> gradeSerially(group, end));
      done = end;
    }
  }

  /** Runs tasks side by side. */
  @FunctionalInterface
  public interface Groups {
    /** Returns once the task has had each group of so many faults. */
    void run(List<Graded> faults, int size, Consumer<List<Graded>> task);
  }

  private void gradeByWords(List<Graded> faults) {
    LaneMachine machine = new LaneMachine(circuit);
    for (int first = 0; first < patterns.size(); first += Long.SIZE) {
      RunFailedException.throwIfInterrupted();
      PatternWord word = word(machine, first);
      machine.step(false);
      for (Graded fault : faults) {
        fault.strobe = fault.strobe == NEVER ? word.grade(machine, fault.site) : fault.strobe;
      }
    }
  }

  private void gradeSerially(List<Graded> faults, int end) {
    LaneMachine machine = new LaneMachine(circuit);
    for (int i = 0; i < faults.size(); i++) {
      faults.get(i).site.begin(2L << i);
      machine.add(faults.get(i).site);
    }
    machine.reset(init);
    long open = (2L << faults.size()) - 2;
    long[] cares = exposure.cares(faults.stream().map(fault -> fault.site).toList());
    for (int moment = 0; moment < end && open != 0; moment++) {
      RunFailedException.throwIfInterrupted();
      machine.careFor(program.has(moment, TestProgram.SHIFTS) ? cares : null);
      open &= ~take(moment, machine, faults, open);
      machine.settle(() -> {});
    }
  }

  /** Strobes and drives, and returns the lanes that fail. */
  private long take(int moment, LaneMachine machine, List<Graded> faults, long open) {
    for (int i = 0;
        i < faults.size() && program.has(moment, TestProgram.LAUNCHES | TestProgram.STARTS_CYCLE);
        i++) {
      Site site = faults.get(i).site;
      site.launch(program.has(moment, TestProgram.LAUNCHES) ? -1 : 0, circuit, machine.rails);
      if (program.has(moment, TestProgram.STARTS_CYCLE)
          && site.startCycle(-1, program.has(moment, TestProgram.SHIFTS))) {
        machine.wake(site);
      }
    }
    long failed = 0;
    for (int event = program.firstEvent(moment); event < program.firstEvent(moment + 1); event++) {
      boolean all = program.column(event) == TestProgram.ALL_OUTPUTS;
      if (!program.isStrobe(event)) {
        machine.drive(program.column(event), -1, program.value(event));
        continue;
      }
      for (int column = all ? 0 : program.column(event);
          column < (all ? circuit.netlist.outputCount() : program.column(event) + 1);
          column++) {
        int at = 2 * (circuit.firstPort + column);
        int good = (int) machine.rails[at + 1] & 1;
        boolean counts =
            (machine.rails[at + good] & 1) != 0 && (all || good == program.value(event));
        for (long wrong = counts ? machine.rails[at + (good ^ 1)] & open : 0;
            wrong != 0;
            wrong &= wrong - 1) {
          Graded fault = faults.get(Long.numberOfTrailingZeros(wrong) - 1);
          fault.strobe = Math.min(fault.strobe, strobe(moment, column));
          failed |= Long.lowestOneBit(wrong);
        }
      }
    }
    return failed;
  }
}
