package org.gatewarp.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.Stimulus;
import org.gatewarp.netlist.generate.Generators;
import org.gatewarp.partition.Partitioner;
import org.gatewarp.simulator.ledger.Counter;
import org.gatewarp.simulator.ledger.Totals;
import org.gatewarp.simulator.reference.RandomCircuits;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class TimeWarpTest {
  private static final long NO_LIMIT = Scheduling.UNLIMITED;
  private static final int CIRCUITS = 1200;

  private static Scheduling scheduling(Random random, Scheduling.Scheme scheme) {
    long[] sizes = {1, 1, 3, 20, 200, NO_LIMIT, NO_LIMIT};
    long first = sizes[random.nextInt(sizes.length)];
    return switch (scheme) {
      case BPEC -> Scheduling.bpec(first, sizes[random.nextInt(sizes.length)]);
      case BPVTW -> Scheduling.bpvtw(first);
      case SPECULATIVE -> Scheduling.speculative(first);
      case ADAPTIVE -> Scheduling.adaptive();
    };
  }

  /** Each grain meets each scheduler and each partitioner, under each protocol. */
  @ParameterizedTest
  @EnumSource(Protocol.class)
  void everyWaveformEqualsTheSequentialOne(Protocol protocol) {
    Map<String, Long> rollbacks = new TreeMap<>();
    Totals sum = Totals.zero();
    for (int seed = 0; seed < CIRCUITS; seed++) {
      Random random = new Random(seed * 31L + protocol.name().hashCode());
      RandomCircuits.Case run = RandomCircuits.any(random);
      Partitioner partitioner = Partitioner.values()[seed % 3];
      Grain grain =
          List.of(Grain.GATE, new Grain(2 + random.nextInt(12)), Grain.WORKER).get(seed / 3 % 3);
      Scheduling scheduling = scheduling(random, Scheduling.Scheme.values()[seed / 9 % 4]);
      boolean multicast = protocol == Protocol.WTP && random.nextBoolean();
      int losses = random.nextInt(5) == 0 ? 2 : 0;
      SeededPool pool =
          new SeededPool(1 + random.nextInt(seed % 40 == 0 ? 48 : 8), seed, multicast, losses);
      TimeWarp engine =
          Engine.timeWarp(pool)
              .protocol(protocol)
              .partitioner(partitioner)
              .partitionSeed(seed)
              .tokenRing(seed % 7 == 1)
              .grain(grain)
              .kernel(KernelChoice.values()[random.nextInt(3)])
              .scheduling(scheduling);
      Trace expected = Trace.of(run.simulation().engine(Engine.sequential()));
      Trace trace = new Trace();
      Statistics statistics =
          trace.listenTo(run.simulation().engine(engine).clock(pool::nanos)).run();
      assertThat(trace).as("seed %d: %s", seed, statistics.settings()).isEqualTo(expected);
      assertThat(statistics.netChanges()).as("seed %d", seed).isEqualTo(expected.changes().size());
      String combination = partitioner + " " + seed / 3 % 3 + " " + scheduling.scheme();
      rollbacks.merge(combination, statistics.total(Counter.ROLLBACKS), Long::sum);
      sum = statistics.perWorker().stream().reduce(sum, Totals::plus);
    }
    assertThat(rollbacks)
        .hasSize(36)
        .allSatisfy((key, count) -> assertThat(count).as(key).isPositive());
    assertThat(sum.count(Counter.ANTI_MESSAGES) > 0).isEqualTo(protocol == Protocol.FTWP);
    assertThat(sum.count(Counter.DOOMED_MESSAGES) > 0).isEqualTo(protocol != Protocol.FTWP);
    assertThat(sum.count(Counter.RETRANSMISSIONS) > 0).isEqualTo(protocol == Protocol.WTP);
  }

  @ParameterizedTest
  @EnumSource(Protocol.class)
  void realThreadsGiveTheSequentialOutputsOverManyEpochs(Protocol protocol) {
    Netlist netlist = Generators.random(1500, 8, 24, 3);
    Trace expected = new Trace();
    long changes =
        expected
            .listenToOutputs(Simulation.of(netlist, Stimulus.random(400, 1)))
            .countChanges()
            .run()
            .netChanges();
    // The second count makes workers share threads.
    int[] workers = {3, 2 * Runtime.getRuntime().availableProcessors()};
    for (int i = 0; i < 2 * Partitioner.values().length; i++) {
      Partitioner partitioner = Partitioner.values()[i / 2];
      Trace trace = new Trace();
      Statistics statistics =
          trace
              .listenToOutputs(Simulation.of(netlist, Stimulus.random(400, 1)))
              .engine(
                  Engine.timeWarp(WorkerPool.threads(workers[i % 2]))
                      .protocol(protocol)
                      .partitioner(partitioner))
              .run();
      assertThat(trace).isEqualTo(expected);
      assertThat(statistics.total(Counter.COMMITTED_EVENTS)).isEqualTo(changes);
    }
  }

  @ParameterizedTest
  @EnumSource(Protocol.class)
  void aReceiverThatIsAHundredTimesSlowerKeepsTheSendListShort(Protocol protocol) {
    Netlist netlist = Generators.multiplier(4);
    SeededPool pool = new SeededPool(2, 1, false, 0);
    pool.slowLastWorker(100);
    Simulation.of(netlist, Stimulus.random(200, 1))
        .clock(() -> 0)
        .engine(
            Engine.timeWarp(pool)
                .protocol(protocol)
                .partitioner(Partitioner.RANDOM)
                .scheduling(Scheduling.bpec(4, NO_LIMIT)))
        .run();
    // The batch that crosses the limit, and the token, are on top of it.
    int bound = protocol == Protocol.WTP ? 1 : protocol.defaultSendLimit() + 2;
    assertThat(pool.longestQueue()).isBetween(bound - 1, bound);
  }

  @Test
  void aBatchHoldsNoMoreThanItsSize() {
    Netlist netlist = Generators.multiplier(6);
    Statistics statistics =
        Simulation.of(netlist, Stimulus.random(50, 1))
            .engine(
                Engine.timeWarp(new SeededPool(1, 1, false, 0))
                    .scheduling(Scheduling.bpec(10, NO_LIMIT)))
            .run();
    assertThat(statistics.total(Counter.ROLLBACKS)).isZero();
    assertThat(
            statistics.total(Counter.EXECUTED_EVENTS)
                / statistics.total(Counter.COMMUNICATION_POINTS))
        .isBetween(2L, 10L);
  }
}
