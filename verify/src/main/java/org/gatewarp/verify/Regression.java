package org.gatewarp.verify;

import static java.util.Objects.requireNonNull;

import java.io.Serializable;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.Stimulus;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.text.ResultFile;
import org.gatewarp.netlist.text.internal.Packing;
import org.gatewarp.netlist.vectors.internal.DumpReplay;
import org.gatewarp.netlist.vectors.internal.TimedStimulus;
import org.gatewarp.simulator.Engine;
import org.gatewarp.simulator.Simulation;
import org.gatewarp.simulator.cycle.CycleLogic;
import org.gatewarp.simulator.cycle.CycleMachine;
import org.gatewarp.simulator.output.Activity;
import org.gatewarp.simulator.output.Expectation;
import org.gatewarp.simulator.output.OutputWriter;
import org.gatewarp.simulator.run.Job;
import org.gatewarp.simulator.run.LogicRun;
import org.jspecify.annotations.Nullable;

/**
 * Runs many stimuli on one netlist, 64 to a pass and on several cores. A netlist that needs timing
 * is run a stimulus at a time on the sequential engine instead.
 */
public final class Regression {
  private final Netlist netlist;
  private final long period;
  private final byte init;
  private final Path folder;
  private boolean fullTiming;
  private boolean coverage;

  /**
   * One run.
   *
   * @param name its outputs go to {@code NAME.out}
   * @param expected a file of expected outputs, if there is one
   */
  public record Case(String name, Stimulus stimulus, @Nullable Path expected) {
    /**
     * Returns the case of a vector file. Its expected outputs are NAME.out beside it, if there,
     * packed or not.
     */
    public static Case of(Path vectors) {
      String name = Packing.plainName(vectors).replaceFirst("(?<=.)\\.[^.]*$", "");
      return new Case(
          name,
          Stimulus.file(vectors),
          Packing.find(vectors.resolveSibling(name + ".out")).orElse(null));
    }
  }

  /** How a run ended. */
  public enum Status {
    PASS,
    /** It ran, and had nothing to be checked against. */
    UNCHECKED,
    FAIL,
    /** Its vectors or expected outputs could not be read. */
    ERROR
  }

  /** The result of a run, with a line for each thing that was wrong. */
  public record Verdict(String name, Status status, long cycles, List<String> problems)
      implements Serializable {}

  /** Prepares to write outputs into a folder, which is made if need be. */
  public Regression(Netlist netlist, long period, byte init, Path folder) {
    this.netlist = netlist;
    this.period = Job.checkPeriod(period);
    this.init = init;
    this.folder = ResultFile.folder(folder);
  }

  /** Sets whether every change of every net is timed. The results are the same either way. */
  public Regression fullTiming(boolean wanted) {
    fullTiming = wanted;
    return this;
  }

  /** Sets whether each run writes its {@link ToggleCoverage} to {@code NAME.toggles}. */
  public Regression coverage(boolean wanted) {
    coverage = wanted;
    return this;
  }

  /**
   * Runs the cases, and returns their verdicts in order. One that is bad does not stop the rest.
   */
  public List<Verdict> run(List<Case> cases, int threads) {
    if (whyTimed(cases).isPresent()) {
      return Tasks.inGroups(cases, 1, threads, one -> List.of(runTimed(one.get(0))));
    }
    int size = Math.max(1, Math.min(Long.SIZE, (cases.size() + threads - 1) / threads));
    try (CycleLogic logic = CycleLogic.of(netlist.plain(period), CycleLogic.Compile.WHEN_HOT)) {
      return Tasks.inGroups(cases, size, threads, group -> runPass(logic, group));
    }
  }

  /** A case that cannot be read gets its error when it runs. */
  private boolean mayHaveUnknowns(Case test) {
    try {
      return test.stimulus.mayHaveUnknowns(netlist);
    } catch (InputException e) {
      return false;
    }
  }

  /** Says why each of some cases would be a timed run of its own, if it would. */
  public Optional<String> whyTimed(List<Case> cases) {
    return fullTiming || coverage
        ? Optional.of((coverage ? "coverage" : "full timing") + " was asked for")
        : cases.stream().anyMatch(test -> test.stimulus instanceof TimedStimulus)
            ? Optional.of("the tests have times of their own")
            : netlist.whyTimed(period, init, () -> cases.stream().anyMatch(this::mayHaveUnknowns));
  }

  private Verdict runTimed(Case test) {
    try (Lane lane = new Lane(test)) {
      Simulation simulation =
          Simulation.of(netlist, test.stimulus)
              .init(init)
              .engine(fullTiming ? Engine.sequential() : LogicRun::observed)
              .onOutputs((cycle, values) -> lane.deliver(values))
              .onViolation(violation -> lane.complain(violation.toString()));
      if (!(test.stimulus instanceof TimedStimulus)) {
        simulation.period(period);
      }
      Activity activity = coverage ? new Activity(netlist) : null;
      lane.guard((activity == null ? simulation : simulation.onChanges(activity))::run);
      Verdict verdict = lane.finish();
      if (activity != null && verdict.status != Status.ERROR) {
        ResultFile.write(
            folder.resolve(test.name + ".toggles"), ToggleCoverage.of(netlist, activity)::write);
      }
      return verdict;
    }
  }

  private List<Verdict> runPass(CycleLogic logic, List<Case> group) {
    List<Lane> lanes = new ArrayList<>();
    try {
      group.forEach(test -> lanes.add(new Lane(test)));
      CycleMachine machine = new CycleMachine(logic, init);
      byte[][] vectors =
          lanes.stream().map(lane -> Lanes.row(netlist.inputCount())).toArray(byte[][]::new);
      byte[][] outputs =
          lanes.stream().map(lane -> Lanes.row(netlist.outputCount())).toArray(byte[][]::new);
      long[] ones = new long[vectors[0].length];
      long[] unknowns = new long[ones.length];
      long[] words = new long[outputs[0].length];
      while (readAll(lanes, vectors)) {
        Lanes.gather(vectors, 0, ones);
        Lanes.gather(vectors, 1, unknowns);
        machine.setInputs(ones, unknowns);
        machine.settle();
        for (int bit = 0; bit < (machine.mayHaveUnknowns() ? 2 : 1); bit++) {
          for (int i = 0; i < netlist.outputCount(); i++) {
            words[i] = bit == 0 ? machine.output(i) : machine.outputUnknown(i);
          }
          Lanes.scatter(words, bit, outputs);
        }
        for (int i = 0; i < outputs.length; i++) {
          lanes.get(i).deliver(outputs[i]);
        }
        machine.clock();
      }
      return lanes.stream().map(Lane::finish).toList();
    } finally {
      lanes.forEach(Lane::close);
    }
  }

  private static boolean readAll(List<Lane> lanes, byte[][] vectors) {
    boolean any = false;
    for (int i = 0; i < vectors.length; i++) {
      any |= lanes.get(i).read(vectors[i]);
    }
    return any;
  }

  /** One case's files. */
  private final class Lane implements AutoCloseable {
    private static final int MOST_COMPLAINTS = 10;

    private final Case test;
    private final ResultFile file;
    private final OutputWriter writer;
    private final byte[] row = new byte[netlist.outputCount()];
    private final List<String> problems = new ArrayList<>();
    private Stimulus.@Nullable Reader reader;
    private @Nullable Expectation expectation;
    private boolean running = true;
    private boolean broken;
    private long cycles;

    Lane(Case test) {
      this.test = test;
      Path path = folder.resolve(test.name + ".out");
      ResultFile.folder(requireNonNull(path.getParent()));
      file = ResultFile.create(path);
      writer = new OutputWriter(file.stream(), path.toString());
      guard(
          () ->
              expectation =
                  test.expected == null
                      ? null
                      : new Expectation(
                          test.expected,
                          netlist,
                          test.stimulus instanceof DumpReplay dump ? dump.scope() : ""));
    }

    void guard(Runnable reading) {
      try {
        reading.run();
      } catch (InputException e) {
        fail(e);
      }
    }

    private void fail(InputException failure) {
      problems.add(String.valueOf(failure.getMessage()));
      running = false;
      broken = true;
    }

    void complain(String problem) {
      if (problems.size() < MOST_COMPLAINTS) {
        problems.add(problem);
      }
    }

    boolean read(byte[] vector) {
      try {
        reader = reader == null && running ? test.stimulus.open(netlist) : reader;
        running = running && requireNonNull(reader).next(vector, 0);
      } catch (InputException e) {
        fail(e);
      }
      return running;
    }

    void deliver(byte[] values) {
      if (running) {
        System.arraycopy(values, 0, row, 0, row.length);
        writer.outputs(cycles, row);
        if (expectation != null) {
          guard(() -> requireNonNull(expectation).outputs(cycles, row));
        }
        cycles++;
      }
    }

    Verdict finish() {
      guard(
          () ->
              problems.addAll(expectation == null || broken ? List.of() : expectation.failures()));
      if (!broken) {
        file.commit();
      }
      Status status =
          broken
              ? Status.ERROR
              : !problems.isEmpty()
                  ? Status.FAIL
                  : expectation == null ? Status.UNCHECKED : Status.PASS;
      return new Verdict(test.name, status, cycles, List.copyOf(problems));
    }

    @Override
    public void close() {
      file.close();
      if (reader != null) {
        reader.close();
      }
      if (expectation != null) {
        expectation.close();
      }
    }
  }
}
