package org.gatewarp.benchmarks;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.NetlistReader;
import org.gatewarp.netlist.Stimulus;
import org.gatewarp.netlist.cell.Library;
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

  @Param({"events", "words", "ticks", "gates", "delays"})
  public String kernel;

  private SoloCrew crew;
  private byte[] vectors;
  private long period;
  private long time;

  @Setup
  public void build() {
    Netlist netlist = Generators.random(20_000, 32, 32, 1);
    netlist = kernel.equals("delays") ? withDelays(netlist) : netlist;
    period = netlist.defaultPeriod();
    Job job = Job.brief(netlist, period, Logic.ZERO, false);
    Layout layout = Slicer.whole(job, job.beginning());
    LogicLoad.Lps lps =
        switch (kernel) {
          case "delays" -> LogicLoad.Lps.DELAY_CLUSTERS;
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

  /**
   * Returns the same circuit as cells, each with paths of 30 to 200 ps, and checks on its
   * flip-flops.
   */
  private static Netlist withDelays(Netlist plain) {
    Circuit circuit = plain.circuit();
    Random random = new Random(1);
    Library library = new Library();
    StringBuilder cells = new StringBuilder("module top(input clk");
    IntStream.range(0, plain.inputCount())
        .forEach(column -> cells.append(", n" + plain.input(column)));
    cells.append(", output y);\nassign y = n" + plain.output(0) + ";\n");
    StringBuilder sdf = new StringBuilder("(DELAYFILE (TIMESCALE 1ps)\n");
    for (int net :
        IntStream.range(0, circuit.netCount())
            .filter(net -> circuit.kind(net).isCell())
            .toArray()) {
      boolean stores = circuit.kind(net) == Kind.DFF;
      String type =
          stores
              ? "$_DFF_P_"
              : circuit.faninCount(net) == 1 ? "$_NOT_" : "$_" + circuit.kind(net) + "_";
      List<String> pins = library.generic(type).pinNames();
      cells.append("\\" + type + " u" + net + "(");
      sdf.append("(CELL (CELLTYPE \"" + type + "\") (INSTANCE u" + net + ") (DELAY (ABSOLUTE");
      String output = pins.get(pins.size() - 1);
      for (int pin = 0; pin < pins.size() - 1; pin++) {
        cells.append(
            "."
                + pins.get(pin)
                + (stores && pin == 0 ? "(clk" : "(n" + circuit.fanin(net, stores ? 0 : pin))
                + "), ");
        sdf.append(
            " (IOPATH " + pins.get(pin) + " " + output + " (" + (30 + random.nextInt(170)) + "))");
      }
      cells.append("." + output + "(n" + net + "));\n");
      sdf.append(stores ? ")) (TIMINGCHECK (SETUPHOLD D (posedge C) (80) (-20))))\n" : ")))\n");
    }
    return read(cells + "endmodule", sdf + ")");
  }

  private static Netlist read(String cells, String sdf) {
    try {
      Path netlist = Files.writeString(Files.createTempFile("cells", ".v"), cells);
      Path delays = Files.writeString(Files.createTempFile("cells", ".sdf"), sdf);
      Stream.of(netlist, delays).forEach(file -> file.toFile().deleteOnExit());
      return new NetlistReader(List.of(netlist)).sdf(delays, NetlistReader.Corner.TYP).read();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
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
