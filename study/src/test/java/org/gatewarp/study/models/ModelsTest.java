package org.gatewarp.study.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.simulator.Engine;
import org.gatewarp.simulator.Protocol;
import org.gatewarp.simulator.Scheduling;
import org.gatewarp.simulator.SeededPool;
import org.gatewarp.simulator.ledger.Counter;
import org.gatewarp.simulator.model.Context;
import org.gatewarp.simulator.model.Event;
import org.gatewarp.simulator.model.LogicalProcess;
import org.gatewarp.simulator.model.Model;
import org.gatewarp.simulator.model.ModelCheckException;
import org.gatewarp.simulator.model.ModelRun;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

class ModelsTest {
  @Test
  void aConfigurationGivesItsSettingsAndMustHaveSome(@TempDir Path folder) throws IOException {
    Path file = Files.writeString(folder.resolve("queue.config"), "Servers = 3 # of them\n");
    assertThat(QueueModel.readConfig(file)).isEqualTo(Map.of("servers", "3"));
    Files.writeString(file, "");
    assertThatThrownBy(() -> QueueModel.readConfig(file))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("queue.config:1")
        .hasMessageContaining("no settings");
  }

  static Stream<ModelRun> models() {
    return Stream.of(
        new ModelRun(
            QueueModel.class,
            Map.of(
                "customers", "400", "servers", "3", "service", "uniform 10 45", "layout", "spread"),
            1),
        new ModelRun(MeshModel.class, Map.of("shape", "torus", "size", "6"), 1),
        new ModelRun(MeshModel.class, Map.of("shape", "baseball", "size", "6"), 1),
        new ModelRun(PingPongModel.class, Map.of("events", "50"), 1),
        new ModelRun(
            SyntheticModel.class,
            Map.of("objects", "300", "events", "6", "grain", "0", "placement", "random"),
            1));
  }

  @ParameterizedTest
  @MethodSource("models")
  void everyProtocolAndSchedulerGivesTheSequentialResults(ModelRun model) {
    ModelRun.Outcome expected = model.sequential();
    assertThat(model.checked().digest()).isEqualTo(expected.digest());
    long rollbacks = 0;
    int seed = 0;
    for (Protocol protocol : Protocol.values()) {
      for (Scheduling scheduling :
          List.of(
              Scheduling.adaptive(),
              Scheduling.bpec(7, 2),
              Scheduling.bpvtw(30_000_000),
              Scheduling.speculative(40))) {
        ModelRun.Outcome outcome =
            model.on(
                Engine.timeWarp(new SeededPool(2 + seed % 3, seed++, false, 0))
                    .protocol(protocol)
                    .scheduling(scheduling));
        assertThat(outcome.digest()).as("%s %s", protocol, scheduling).isEqualTo(expected.digest());
        assertThat(outcome.statistics().total(Counter.COMMITTED_EVENTS))
            .isEqualTo(expected.statistics().total(Counter.COMMITTED_EVENTS));
        rollbacks += outcome.statistics().total(Counter.ROLLBACKS);
      }
    }
    // Ping-pong has one event at a time, so nothing can overtake it.
    assertThat(rollbacks > 0).isEqualTo(!expected.figures().containsKey("round_trips"));
    ModelRun.Outcome loose =
        model.on(Engine.notime(Engine.timeWarp(new SeededPool(3, 1, false, 0))));
    assertThat(loose.statistics().total(Counter.COMMITTED_EVENTS))
        .isEqualTo(expected.statistics().total(Counter.COMMITTED_EVENTS));
    assertThat(loose.statistics().total(Counter.CAUSALITY_VIOLATIONS) > 0).isEqualTo(rollbacks > 0);
  }

  /** Erlang's C formula gives the chance of waiting, and from it the mean time in the system. */
  @ParameterizedTest
  @CsvSource({"1,7", "3,24", "8,60"})
  void aMarkovQueueAgreesWithItsClosedForm(int servers, double service) {
    double load = service / 10;
    double term = 1;
    double sum = 0;
    for (int k = 1; k <= servers; k++) {
      sum += term;
      term *= load / k;
    }
    double tail = term / (1 - load / servers);
    double expected = service + tail / (sum + tail) * service / (servers - load);
    Map<String, Number> figures =
        new ModelRun(
                QueueModel.class,
                Map.of(
                    "customers",
                    "400000",
                    "servers",
                    "" + servers,
                    "service",
                    "exponential " + service),
                1)
            .sequential()
            .figures();
    assertThat(figures.get("confidence_95").doubleValue()).isLessThan(0.04 * expected);
    assertThat(figures.get("mean_time_in_system").doubleValue())
        .isCloseTo(expected, within(figures.get("confidence_95").doubleValue()));
  }

  /** Each event comes round once in a unit of time, on average, whatever the lookahead. */
  @ParameterizedTest
  @CsvSource({"0,0.25", "0.1,0", "0.5,1"})
  void pholdKeepsItsEventsGoingRound(String lookahead, String remote) {
    Map<String, String> parameters =
        Map.of(
            "objects",
            "250",
            "events",
            "4",
            "end",
            "200",
            "lookahead",
            lookahead,
            "remote",
            remote);
    Number events =
        new ModelRun(PholdModel.class, parameters, 1).sequential().figures().get("events");
    assertThat(events.doubleValue()).isCloseTo(250 * 4 * 200, within(2000.0));
  }

  /** It is not among {@link #models}, as its count of events hangs on their order. */
  @ParameterizedTest
  @EnumSource(Protocol.class)
  void pholdGivesTheSequentialResultsAfterRollbacks(Protocol protocol) {
    ModelRun model = new ModelRun(PholdModel.class, Map.of("objects", "40", "end", "10"), 1);
    ModelRun.Outcome outcome =
        model.on(
            Engine.timeWarp(new SeededPool(3, 1, false, 0))
                .protocol(protocol)
                .scheduling(Scheduling.bpec(50, 10)));
    assertThat(outcome.digest()).isEqualTo(model.sequential().digest());
    assertThat(outcome.statistics().total(Counter.ROLLBACKS)).isPositive();
  }

  /** Keeps its count where a rollback cannot reach it. */
  public record Leaky(Map<String, String> parameters) implements Model {
    private static final AtomicLong COUNT = new AtomicLong();

    @Override
    public int size() {
      return 1;
    }

    @Override
    public LogicalProcess create(int process) {
      return new Counting();
    }

    @Override
    public Map<String, Number> summarize(List<long[]> results) {
      return Map.of();
    }

    private static final class Counting implements LogicalProcess {
      private long seen;

      @Override
      public void start(Context context) {
        context.send(0, 5, 0);
      }

      @Override
      public void handle(Event event, Context context) {
        seen = COUNT.incrementAndGet();
      }

      @Override
      public long[] result() {
        return new long[] {seen};
      }
    }
  }

  @Test
  void checkingCatchesStateThatIsKeptElsewhere() {
    assertThatThrownBy(new ModelRun(Leaky.class, Map.of(), 1)::checked)
        .isInstanceOf(ModelCheckException.class)
        .hasMessageContaining("process 0 did something else at time 5");
  }
}
