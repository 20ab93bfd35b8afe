package org.gatewarp.benchmarks;

import java.util.List;
import java.util.concurrent.TimeUnit;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.Stimulus;
import org.gatewarp.netlist.generate.Generators;
import org.gatewarp.simulator.KernelChoice;
import org.gatewarp.simulator.epoch.Epoch;
import org.gatewarp.simulator.epoch.Results;
import org.gatewarp.simulator.logic.Layout;
import org.gatewarp.simulator.logic.Slicer;
import org.gatewarp.simulator.run.Job;
import org.gatewarp.simulator.run.LogicLoad;
import org.gatewarp.simulator.run.SoloCrew;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** The time of a cycle on each kernel, without set-up, messages or output. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@Fork(1)
@Warmup(iterations = 2, time = 1)
@Measurement(iterations = 3, time = 1)
public class KernelBenchmark {
  private static final int CYCLES = 64;

  @Param({"events", "words", "ticks", "gates"})
  public String kernel;

  private SoloCrew crew;
  private byte[] vectors;
  private long period;
  private long time;

  @Setup
  public void build() {
    Netlist netlist = Generators.random(20_000, 32, 32, 1);
    period = netlist.defaultPeriod();
    Job job = Job.brief(netlist, period, Logic.ZERO, false);
    Layout layout = Slicer.whole(job, job.beginning());
    LogicLoad.Lps lps =
        switch (kernel) {
          case "gates" -> LogicLoad.Lps.GATES;
          case "ticks" -> LogicLoad.Lps.TICK_CLUSTERS;
          default -> LogicLoad.Lps.EDGE_CLUSTERS;
        };
    KernelChoice choice = kernel.equals("words") ? KernelChoice.WORDS : KernelChoice.EVENTS;
    crew = new SoloCrew(LogicLoad.of(job, layout, 0, lps, choice, 0));
    vectors = new byte[CYCLES * netlist.inputCount()];
    try (Stimulus.Reader reader = Stimulus.random(CYCLES, 1).open(netlist)) {
      for (int cycle = 0; cycle < CYCLES; cycle++) {
        reader.next(vectors, cycle * netlist.inputCount());
      }
    }
  }

  @Benchmark
  @OperationsPerInvocation(CYCLES)
  public List<Results> cycle() {
    crew.grant(new Epoch(time, time + CYCLES * period, vectors, false));
    time += CYCLES * period;
    return crew.collect();
  }
}
