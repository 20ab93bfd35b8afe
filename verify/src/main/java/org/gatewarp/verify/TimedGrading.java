package org.gatewarp.verify;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.circuit.internal.CellFacts;
import org.gatewarp.netlist.diagnostic.RunFailedException;
import org.gatewarp.netlist.vectors.internal.TestProgram;
import org.gatewarp.simulator.cycle.Stuck;
import org.gatewarp.simulator.kernel.timed.state.internal.KernelListener;
import org.gatewarp.simulator.run.internal.Choices;
import org.gatewarp.simulator.run.internal.Stepper;
import org.gatewarp.simulator.version.Intervention;
import org.jspecify.annotations.Nullable;

/**
 * Grades a fault or an upset by a run of its own. Exact for any circuit, and much slower than a
 * lane of a pass. Unless it must time everything, a run times only what the outputs can show.
 */
final class TimedGrading {
  private final Netlist netlist;
  private final List<byte[]> vectors;
  private final @Nullable TestProgram program;
  private final long period;
  private final byte init;
  private final boolean skips;
  private final Stepper opening;

  /**
   * The good outputs of each cycle, or of each moment that strobes, and the good state at the end.
   */
  private final Map<Integer, byte[]> good = new HashMap<>();

  private final byte[] goodState;

  /** Hears of the outputs, so that a run which skips timing keeps them. */
  private record Outputs(BitSet nets) implements KernelListener {
    @Override
    public boolean wants(int net) {
      return nets.get(net);
    }

    @Override
    public void changed(long time, int change) {}
  }

  TimedGrading(Netlist netlist, List<byte[]> vectors, long period, byte init) {
    this(netlist, vectors, null, period, init, /* skips= */ false);
  }

  /** Takes vectors, or else a program, whose frames are then the cycles of upsets. */
  TimedGrading(
      Netlist netlist,
      List<byte[]> vectors,
      @Nullable TestProgram program,
      long period,
      byte init,
      boolean skips) {
    this.netlist = netlist;
    this.vectors = vectors;
    this.program = program;
    this.period = period;
    this.init = init;
    this.skips = skips && netlist.isExplicit() && Choices.skips(netlist, false, line -> {});
    opening = new Stepper(netlist, period, init);
    Stepper run = listening(opening.copy(this.skips), netlist);
    advance(
        run,
        cycles(program, vectors, period),
        at -> {
          byte[] row = new byte[netlist.outputCount()];
          IntStream.range(0, row.length)
              .forEach(column -> row[column] = run.value(netlist.output(column)));
          good.put(at, row);
          return Campaign.Detection.NEVER;
        });
    goodState = state(run);
  }

  /** Returns how many cycles or frames there are. */
  static int cycles(@Nullable TestProgram program, List<byte[]> vectors, long period) {
    return program == null
        ? vectors.size()
        : Math.toIntExact(program.time(program.moments() - 1) / period + 1);
  }

  private static Stepper listening(Stepper run, Netlist subject) {
    BitSet outputs = new BitSet();
    IntStream.range(0, subject.outputCount()).map(subject::output).forEach(outputs::set);
    run.listen(new Outputs(outputs));
    return run;
  }

  private byte[] state(Stepper run) {
    byte[] values = run.snapshot();
    IntStream.range(0, netlist.circuit().netCount())
        .filter(net -> !Intervention.canFlip(netlist, net))
        .forEach(net -> values[net] = 0);
    return Arrays.copyOf(values, netlist.circuit().netCount());
  }

  Campaign.Detection grade(Fault fault) {
    Netlist faulty = with(fault.lines(netlist, init, 0));
    return compare(
        listening(new Stepper(faulty, period, init), faulty),
        faulty,
        cycles(program, vectors, period));
  }

  /**
   * Only an upset's own cycle needs a kernel that can be steered. Two others take turns before and
   * after it.
   */
  List<Campaign.Aftermath> classify(List<Campaign.Upset> upsets) {
    Stepper before = fresh();
    Stepper after = fresh();
    List<Campaign.Aftermath> all = new ArrayList<>();
    int end = cycles(program, vectors, period);
    for (Campaign.Upset upset : upsets) {
      before = before.cycles() > upset.cycle() ? fresh() : before;
      compare(before, netlist, Math.min(upset.cycle(), end));
      Stepper flipped = before.copy();
      flipped.intervene(Intervention.Action.FLIP, upset.flipFlop());
      flipped.steer();
      Campaign.Detection found = compare(flipped, netlist, Math.min(upset.cycle() + 1, end));
      if (!found.detected()) {
        after.restore(flipped.save());
        found = compare(after, netlist, end);
      }
      all.add(
          Campaign.Aftermath.of(
              found, !found.detected() && !Arrays.equals(state(after), goodState)));
    }
    return all;
  }

  private synchronized Stepper fresh() {
    return listening(opening.copy(skips), netlist);
  }

  /** Runs until a cycle is the next, or an output is wrong. */
  private Campaign.Detection compare(Stepper run, Netlist subject, long end) {
    return advance(
        run,
        end,
        at -> {
          byte[] row = requireNonNull(good.get(at));
          for (int column = 0; column < row.length; column++) {
            if (run.value(subject.output(column)) + row[column] == 1
                && isStrobed(at, column, row[column])) {
              return new Campaign.Detection(program == null ? at : program.cycleOf(at), column);
            }
          }
          return Campaign.Detection.NEVER;
        });
  }

  private boolean isStrobed(int moment, int column, int value) {
    TestProgram own = program;
    return own == null
        || IntStream.range(own.firstEvent(moment), own.firstEvent(moment + 1))
            .anyMatch(
                event ->
                    own.isStrobe(event)
                        && (own.column(event) == TestProgram.ALL_OUTPUTS
                            || (own.column(event) == column && own.value(event) == value)));
  }

  /** Runs until a cycle is the next, or a look at the outputs finds something. */
  private Campaign.Detection advance(Stepper run, long end, IntFunction<Campaign.Detection> look) {
    Campaign.Detection found = Campaign.Detection.NEVER;
    TestProgram own = program;
    for (int cycle = (int) run.cycles(); own == null && cycle < end && !found.detected(); cycle++) {
      RunFailedException.throwIfInterrupted();
      run.step(vectors.get(cycle));
      found = look.apply(cycle);
    }
    if (own != null) {
      for (int moment = own.momentFrom(run.time());
          moment < own.moments() && own.time(moment) < end * period && !found.detected();
          moment++) {
        RunFailedException.throwIfInterrupted();
        run.runTo(own.time(moment), Long.MAX_VALUE);
        for (int event = own.firstEvent(moment); event < own.firstEvent(moment + 1); event++) {
          if (!own.isStrobe(event)) {
            run.drive(own.time(moment), own.column(event), own.value(event));
          } else if (event == own.firstEvent(moment)) {
            found = look.apply(moment);
          }
        }
      }
      run.runTo(found.detected() ? 0 : end * period, Long.MAX_VALUE);
    }
    return found;
  }

  /** Returns the netlist with some lines tied to constants. */
  private Netlist with(List<Stuck> lines) {
    Circuit circuit = netlist.circuit();
    CellFacts cells = netlist.annotations().cells();
    int zero = circuit.netCount();
    Map<List<Integer>, Integer> tied = new HashMap<>();
    lines.forEach(line -> tied.put(List.of(line.net(), line.pin()), zero + (line.one() ? 1 : 0)));
    Circuit.Builder edited = new Circuit.Builder();
    for (int net = 0; net < zero; net++) {
      int gate = net;
      int[] pin = {0};
      edited.copy(
          circuit,
          net,
          source ->
              tied.getOrDefault(
                  List.of(gate, pin[0]++), tied.getOrDefault(List.of(source, Stuck.STEM), source)));
    }
    edited.add(Kind.ZERO, new int[0]);
    edited.add(Kind.ONE, new int[0]);
    return netlist.edited(
        edited.build(),
        output ->
            tied.getOrDefault(
                List.of(cells.driver(circuit, output), Stuck.PORT),
                tied.getOrDefault(List.of(cells.driver(circuit, output), Stuck.STEM), output)));
  }
}
