package org.gatewarp.verify.scan.internal;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;
import org.eclipse.collections.impl.map.mutable.primitive.IntObjectHashMap;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.vectors.internal.TestProgram;
import org.jspecify.annotations.Nullable;

/**
 * Up to 64 patterns, a lane each, against which faults are graded one at a time: parallel-pattern
 * single-fault propagation. A <em>pattern</em> is the moments between two shifts. The good
 * circuit's rails are kept for each step. A fault is written into those, followed through its
 * fan-out cone, and taken back; only the differences of the state go on to the next step.
 */
final class PatternWord {
  private final LaneCircuit circuit;
  private final TestProgram program;
  private final List<Phase> phases = new ArrayList<>();

  /** For each source, the strobes of the next shift that show it. */
  private final Map<Integer, Strobes> unloads = new HashMap<>();

  /** How many strobes expect the opposite of what the good circuit gives. */
  int failures;

  /** A pattern, with the shifts on either side of it, if there are any. */
  record Pattern(
      int from, int to, byte[] inputs, Shift.@Nullable Run load, Shift.@Nullable Run unload) {}

  /**
   * The lanes in which a signal is compared, by its good level, and the first such strobe of each.
   */
  private static final class Strobes {
    final long[] lanes = new long[2];
    final long[] first = new long[Long.SIZE];

    /** Returns the first that rails fail, as {@link ProgramGrading#strobe} has it. */
    long firstFailed(long zero, long one) {
      long wrong = (lanes[0] & one) | (lanes[1] & zero);
      return wrong == 0 ? ProgramGrading.NEVER : first[Long.numberOfTrailingZeros(wrong)];
    }
  }

  /** A moment of each lane, with the strobes and launches that come before the next. */
  private static final class Phase {
    /** The good rails of each step, and then those at rest. */
    final List<long[]> steps = new ArrayList<>();

    final IntObjectHashMap<Strobes> ports = new IntObjectHashMap<>();
    long starting;
    long launching;
  }

  PatternWord(
      LaneMachine machine,
      TestProgram program,
      List<Pattern> patterns,
      Function<Shift.Run, Shift> shifts,
      byte init) {
    circuit = machine.circuit;
    this.program = program;
    machine.reset(init);
    for (int lane = 0; lane < patterns.size(); lane++) {
      Pattern pattern = patterns.get(lane);
      for (int column = 0; column < pattern.inputs.length; column++) {
        machine.drive(column, 1L << lane, pattern.inputs[column]);
      }
      if (pattern.load != null) {
        shifts.apply(pattern.load).load(program, pattern.load, machine, 1L << lane);
      }
    }
    run(machine, new Phase());
    for (int index = 0;
        index < patterns.stream().mapToInt(each -> each.to - each.from).max().orElse(0);
        index++) {
      Phase phase = new Phase();
      boolean acts = false;
      for (int lane = 0; lane < patterns.size(); lane++) {
        int moment = patterns.get(lane).from + index;
        acts |= moment < patterns.get(lane).to && take(moment, lane, machine, phase);
      }
      if (acts) {
        run(machine, phase);
      }
    }
    for (int lane = 0; lane < patterns.size(); lane++) {
      Shift.Run unload = patterns.get(lane).unload;
      if (unload != null) {
        unload(unload, shifts.apply(unload), lane, machine.rails);
      }
    }
  }

  private void run(LaneMachine machine, Phase phase) {
    machine.settle(() -> phase.steps.add(machine.rails.clone()));
    phase.steps.add(machine.rails.clone());
    phases.add(phase);
  }

  /** Takes one lane's moment, and says whether anything happens in it. */
  private boolean take(int moment, int lane, LaneMachine machine, Phase phase) {
    Phase last = phases.get(phases.size() - 1);
    boolean acts = program.has(moment, TestProgram.STARTS_CYCLE);
    phase.starting |= acts ? 1L << lane : 0;
    last.launching |= program.has(moment, TestProgram.LAUNCHES) ? 1L << lane : 0;
    for (int event = program.firstEvent(moment); event < program.firstEvent(moment + 1); event++) {
      int column = program.column(event);
      if (program.isStrobe(event)) {
        int port = circuit.firstPort + column;
        expect(
            last.ports.getIfAbsentPut(port, Strobes::new),
            lane,
            machine.rails,
            port,
            program.value(event),
            ProgramGrading.strobe(moment, column));
      } else {
        machine.drive(column, 1L << lane, program.value(event));
        acts = true;
      }
    }
    return acts;
  }

  private void unload(Shift.Run run, Shift shift, int lane, long[] rails) {
    for (int moment = run.from(); moment < run.to(); moment++) {
      for (int event = program.firstEvent(moment);
          event < program.firstEvent(moment + 1);
          event++) {
        int literal =
            program.isStrobe(event)
                ? shift.shown(
                    program.time(moment) - program.time(run.from()), program.column(event))
                : 0;
        int source = shift.source(literal);
        if (source >= 0) {
          expect(
              unloads.computeIfAbsent(source, unused -> new Strobes()),
              lane,
              rails,
              source,
              program.value(event) ^ (literal & 1),
              ProgramGrading.strobe(moment, program.column(event)));
        }
      }
    }
  }

  /** A strobe counts only where the good circuit gives the level that it expects. */
  private void expect(Strobes strobes, int lane, long[] rails, int signal, int value, long strobe) {
    long bit = 1L << lane;
    if (value <= Logic.ONE) {
      failures += (rails[2 * signal + (value ^ 1)] & bit) == 0 ? 0 : 1;
      if ((rails[2 * signal + value] & ~strobes.lanes[value] & bit) != 0) {
        strobes.lanes[value] |= bit;
        strobes.first[lane] = strobe;
      }
    }
  }

  /**
   * Returns the first strobe that a fault fails. Only one thread may use a word, as it writes into
   * the good rails.
   */
  long grade(LaneMachine machine, Site site) {
    machine.keepsTrail = true;
    machine.add(site);
    site.begin(-1);
    // Triples of a source and its two faulty rails.
    LongArrayList differences = new LongArrayList();
    long first = ProgramGrading.NEVER;
    for (Phase phase : phases) {
      site.startCycle(phase.starting, /* shifts= */ false);
      int rest = phase.steps.size() - 1;
      boolean changes = true;
      for (int step = 0; (step < rest || changes) && step < LaneMachine.MOST_STEPS; step++) {
        machine.undo();
        machine.rails = phase.steps.get(Math.min(step, rest));
        for (int at = 0; at < differences.size(); at += 3) {
          machine.write(
              (int) differences.get(at), differences.get(at + 1), differences.get(at + 2));
        }
        machine.wake(site);
        changes = machine.step(step == 0);
        compare(machine, phase.steps.get(Math.min(step + 1, rest)), step >= rest, differences);
      }
      site.launch(phase.launching, circuit, machine.rails);
      for (int at = 0; at < machine.trail.size() && !phase.ports.isEmpty(); at += 3) {
        int signal = (int) machine.trail.get(at);
        Strobes strobes = signal < circuit.firstPort ? null : phase.ports.get(signal);
        first =
            strobes == null
                ? first
                : Math.min(
                    first,
                    strobes.firstFailed(machine.rails[2 * signal], machine.rails[2 * signal + 1]));
      }
    }
    machine.undo();
    machine.remove(site);
    for (int at = 0; at < differences.size(); at += 3) {
      Strobes strobes = unloads.get((int) differences.get(at));
      first =
          strobes == null
              ? first
              : Math.min(
                  first, strobes.firstFailed(differences.get(at + 1), differences.get(at + 2)));
    }
    return first;
  }

  /**
   * Lists where the next state differs from the good one. Rails at rest hold the fault's own state,
   * so all that it reached is listed.
   */
  private void compare(
      LaneMachine machine, long[] good, boolean isAtRest, LongArrayList differences) {
    differences.clear();
    int first = circuit.state(0);
    for (int i = 0; i < machine.reached.size(); i++) {
      for (int source = circuit.state(machine.reached.get(i));
          source < circuit.state(machine.reached.get(i) + 1);
          source++) {
        long zero = machine.next[2 * (source - first)];
        long one = machine.next[2 * (source - first) + 1];
        if (isAtRest || zero != good[2 * source] || one != good[2 * source + 1]) {
          differences.add(source);
          differences.add(zero);
          differences.add(one);
        }
      }
    }
  }
}
