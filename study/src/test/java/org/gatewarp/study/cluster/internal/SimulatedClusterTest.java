package org.gatewarp.study.cluster.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.function.LongSupplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.Stimulus;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.generate.Generators;
import org.gatewarp.simulator.Engine;
import org.gatewarp.simulator.Protocol;
import org.gatewarp.simulator.Scheduling;
import org.gatewarp.simulator.Simulation;
import org.gatewarp.simulator.Statistics;
import org.gatewarp.simulator.TimeWarp;
import org.gatewarp.simulator.WorkerPool;
import org.gatewarp.simulator.ledger.internal.Meter;
import org.gatewarp.simulator.model.Model;
import org.gatewarp.simulator.model.ModelRun;
import org.gatewarp.simulator.stepping.internal.SteppedTeam;
import org.gatewarp.simulator.worker.Plan;
import org.gatewarp.simulator.worker.Team;
import org.gatewarp.study.models.PingPongModel;
import org.gatewarp.study.models.SyntheticModel;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SimulatedClusterTest {
  private static final Netlist LOGIC = Generators.random(1500, 8, 8, 1);
  private static final String LEAST =
      "event = 0\nsend = 0\nreceive = 0\nlatency = 0\nbandwidth = 1000Gbit/s\n";

  @TempDir Path folder;

  /** Later lines replace those of the least cluster. */
  private ClusterModel cluster(String... lines) throws IOException {
    Map<String, String> all = new LinkedHashMap<>();
    Stream.concat(LEAST.lines(), Stream.of(lines))
        .forEach(line -> all.put(line.split(" ", 2)[0], line));
    return ClusterFile.read(Files.write(folder.resolve("c"), all.values()).toString());
  }

  private static Statistics run(Engine engine, List<String> outputs) {
    return Simulation.of(LOGIC, Stimulus.random(60, 1))
        .engine(engine)
        .onOutputs((cycle, values) -> outputs.add(Logic.text(values)))
        .run();
  }

  private static double model(
      Class<? extends Model> type, Map<String, String> values, ClusterModel cluster, int workers) {
    return new ModelRun(type, values, 1)
        .on(
            Engine.timeWarp(new SimulatedPool(cluster, workers, 1))
                .scheduling(Scheduling.bpvtw(Scheduling.UNLIMITED)))
        .statistics()
        .modelledSeconds()
        .orElseThrow();
  }

  @ParameterizedTest
  @CsvSource({"paper,1", "paper,6", "office,3", "datacentre,40"})
  void resultsAreTrueAndTheTimeRepeats(String name, int workers) {
    List<String> expected = new ArrayList<>();
    run(Engine.sequential(), expected);
    List<UnaryOperator<TimeWarp>> settings =
        List.of(
            engine -> engine,
            TimeWarp::partitionTime,
            engine -> engine.protocol(Protocol.WTP),
            engine -> engine.protocol(Protocol.FTWP).scheduling(Scheduling.bpec(50, 2)));
    for (UnaryOperator<TimeWarp> setting : settings) {
      List<Double> seconds = new ArrayList<>();
      for (long seed : new long[] {1, 1, 2}) {
        List<String> outputs = new ArrayList<>();
        seconds.add(
            run(
                    setting.apply(
                        Engine.timeWarp(new SimulatedPool(ClusterFile.read(name), workers, seed))),
                    outputs)
                .modelledSeconds()
                .orElseThrow());
        assertThat(outputs).isEqualTo(expected);
      }
      assertThat(seconds.get(0))
          .isPositive()
          .isEqualTo(seconds.get(1))
          .isNotEqualTo(seconds.get(2));
    }
  }

  @Test
  void aRoundTripTakesTwoLatencies() throws IOException {
    assertThat(
            model(
                PingPongModel.class,
                Map.of("objects", "2", "events", "500"),
                cluster("latency = 1ms"),
                2))
        .isCloseTo(1, withinPercentage(2));
  }

  @Test
  void theSlowestWorkerDecidesWhenWorkIsSharedEvenly() throws IOException {
    Map<String, String> apart = Map.of("objects", "400", "events", "1", "grain", "100");
    assertThat(model(SyntheticModel.class, apart, cluster("latency = 10us"), 4))
        .isCloseTo(0.01, withinPercentage(2));
    assertThat(model(SyntheticModel.class, apart, cluster("latency = 10us", "speed = 2 0.5"), 4))
        .isCloseTo(0.02, withinPercentage(2));
  }

  @ParameterizedTest
  @CsvSource({"switch,2,3,1", "switch,0,3,2", "switch,2,1,2", "shared,2,3,2"})
  void messagesQueueForAPortOrForTheWire(String network, int from, int to, int milliseconds)
      throws IOException {
    SimulatedPool pool =
        new SimulatedPool(cluster("bandwidth = 8Mbit/s", "network = " + network), 4, 1);
    int bytesInAFrameOfAThousand = 922;
    assertThat(pool.arrival(0, 1, 0, bytesInAFrameOfAThousand)).isEqualTo(1_000_000);
    assertThat(pool.arrival(from, to, 0, bytesInAFrameOfAThousand))
        .isEqualTo(milliseconds * 1_000_000L);
  }

  @Test
  void slicesLoseLittleOnFarMoreWorkersThanCanBeUsed() {
    IntToDoubleFunction seconds =
        workers ->
            Simulation.of(LOGIC, Stimulus.random(6000, 1))
                .engine(
                    Engine.timeWarp(new SimulatedPool(ClusterFile.read("datacentre"), workers, 1))
                        .partitionTime())
                .run()
                .modelledSeconds()
                .orElseThrow();
    assertThat(seconds.applyAsDouble(1024)).isLessThan(2 * seconds.applyAsDouble(16));
  }

  @Test
  void calibrationFindsTheCostsOfAKnownCluster() throws IOException {
    ClusterModel truth =
        cluster(
            "event = 40ns",
            "rollback = 100ns",
            "poll = 5us",
            "send = 20us",
            "receive = 15us",
            "latency = 300us",
            "jitter = 75us",
            "coordinator = 0.25",
            "speed = 1 0.5");
    ClusterModel found =
        new Calibration(new SimulatedPool(truth, 2, 1), 0.05, line -> {})
            .fit(LOGIC, cycles -> Simulation.of(LOGIC, Stimulus.random(cycles, 1)));
    assertThat(found.price(Meter.Work.EVENT)).isCloseTo(40, withinPercentage(25));
    assertThat(found.price(Meter.Work.SEND)).isCloseTo(20e3, withinPercentage(25));
    assertThat(found.latency()).isCloseTo(300e3, withinPercentage(25));
    assertThat(found.speeds().get(1)).isCloseTo(0.5, withinPercentage(25));
    assertThat(found.coordinatorSpeed()).isCloseTo(0.25, withinPercentage(25));
  }

  /**
   * These workers start eight times too slow, and are ten times too slow while they mostly wait.
   */
  @Test
  void calibrationSeesPastColdWorkers() throws IOException {
    ClusterModel warm = cluster("event = 40ns", "poll = 5us", "send = 20us", "receive = 15us");
    SimulatedPool pool = new SimulatedPool(warm, 2, 1);
    WorkerPool cold =
        new WorkerPool() {
          private double slowness = 8;

          @Override
          public Team start(List<Plan> plans) {
            boolean waits = plans.get(0).tuning().scheduling().scheme() == Scheduling.Scheme.BPVTW;
            slowness = Math.max(1, 0.93 * slowness);
            ClusterModel now = warm.with(Meter.Work.EVENT, 40 * (waits ? 10 : slowness));
            return new SteppedTeam(plans, new SimulatedPool(now, 2, 1), (Meter) clock());
          }

          @Override
          public int size() {
            return pool.size();
          }

          @Override
          public String transport() {
            return pool.transport();
          }

          @Override
          public LongSupplier clock() {
            return pool.clock();
          }
        };
    ClusterModel found =
        new Calibration(cold, 0.05, line -> {})
            .fit(LOGIC, cycles -> Simulation.of(LOGIC, Stimulus.random(cycles, 1)));
    assertThat(found.price(Meter.Work.EVENT)).isCloseTo(40, withinPercentage(25));
    assertThat(found.price(Meter.Work.SEND)).isCloseTo(20e3, withinPercentage(25));
  }

  @Test
  void opensVersionOne() throws IOException {
    String sample =
        """
        version = 1
        workers = 3
        speed = 1 0.5
        coordinator = 2
        event = 12.5ns
        visit = 30ns
        rollback = 0ns
        poll = 1us
        send = 4us
        receive = 3us
        byte = 0.5ns
        latency = 2000us
        jitter = 10us
        bandwidth = 10Mbit/s
        network = shared
        buffer = 7
        """;
    ClusterModel cluster = cluster(sample.replace("2000us", "2 ms  # far").split("\n"));
    assertThat(cluster.latency()).isEqualTo(2e6);
    assertThat(ClusterFile.text(cluster)).isEqualTo(sample);

    String second =
        sample.replace("version = 1", "version = 2") + "error = 0.5 to 2\nwarm_up = 3s\n";
    ClusterModel measured = cluster(second.split("\n"));
    assertThat(ClusterFile.text(measured)).isEqualTo(second);
    Statistics run =
        Simulation.of(Generators.random(200, 8, 8, 1), Stimulus.random(20, 1))
            .engine(Engine.timeWarp(new SimulatedPool(measured, 2, 1)))
            .run();
    double seconds = run.modelledSeconds().orElseThrow();
    assertThat(run.toMap())
        .containsEntry("modelled_least_seconds", seconds / 2)
        .containsEntry("modelled_most_seconds", 2 * seconds + 3);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "latency = 5|4:11|expected a time",
        "latncy = 5us|6:1|did you mean latency",
        "speed = 1 0|6:9|a speed from",
        "workers = 2000|6:11|1 to 1024",
        "network = hub|6:11|switch or shared",
        "version = 3|6:11|up to version 2",
        "error = 2 to 1|6:9|the least and the greatest",
        "event=1ns|6:1|set twice",
        "bandwidth = 0Mbit/s|5:13|at least",
        "fast|6:1|NAME = VALUE",
        "send # none|2:1|NAME = VALUE"
      })
  void aBadLineIsLocated(String line, String place, String cause) {
    assertThatThrownBy(() -> cluster(line))
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll(":" + place, cause);
  }
}
