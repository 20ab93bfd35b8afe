package org.gatewarp.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import javax.tools.ToolProvider;
import org.gatewarp.net.Address;
import org.gatewarp.net.Security;
import org.gatewarp.net.WorkerService;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A user's own scheduler and model, compiled apart from the product and found by {@code
 * --class-path} alone.
 */
class OwnClassesTest {
  private static final String RING =
      """
      import java.util.*;
      import org.gatewarp.simulator.model.*;
      public class Ring implements Model {
        final int laps;
        public Ring(Map<String, String> values) { laps = Integer.parseInt(values.getOrDefault("laps", "1")); }
        public int size() { return 4; }
        public LogicalProcess create(int process) {
          return new LogicalProcess() {
            int visits;
            public void start(Context context) { if (context.self() == 0) context.send(1, 5, 0); }
            public void handle(Event event, Context context) {
              if (++visits < laps || context.self() > 0) context.send((context.self() + 1) % 4, 5, 0);
            }
            public long[] result() { return new long[] {visits}; }
          };
        }
        public Map<String, Number> summarize(List<long[]> all) { return Map.of("visits", all.stream().mapToLong(each -> each[0]).sum()); }
      }
      """;

  @TempDir static Path folder;
  private static List<Object> classes;

  @BeforeAll
  static void compile() throws IOException {
    assertThat(
            ToolProvider.getSystemJavaCompiler()
                .run(
                    null,
                    null,
                    null,
                    "-proc:none",
                    "-nowarn",
                    "-d",
                    folder.toString(),
                    "-cp",
                    System.getProperty("java.class.path"),
                    Gatewarp.example("scheduler/Throttle.java").toString(),
                    Files.writeString(folder.resolve("Ring.java"), RING).toString()))
        .isZero();
    classes = List.of("--class-path", folder);
  }

  @ParameterizedTest
  @ValueSource(strings = {"--transport threads", "--transport tcp", "--cluster paper"})
  void bothRunOnEachTransport(String transport) throws IOException {
    Gatewarp.Outcome run =
        Gatewarp.call(
                "run",
                Gatewarp.COUNTER,
                "--vectors",
                Gatewarp.VECTORS,
                "--workers 2 --scheduler Throttle --scheduler-param most=3",
                transport,
                classes)
            .succeeded();
    assertThat(run.out()).isEqualTo(Files.readString(Gatewarp.example("counter.out")));
    assertThat(run.err()).contains("scheduler Throttle");
    assertThat(
            Gatewarp.call("model Ring --param laps=3 --workers 2", transport, classes)
                .succeeded()
                .out())
        .contains("visits 12");
  }

  @Test
  void parametersAreAxes() throws IOException {
    Gatewarp.call(
            "sweep Ring --param laps=2,3 --cluster paper --scheduler bpec,Throttle"
                + " --scheduler-param most=3,30",
            classes,
            "--out",
            folder.resolve("study"))
        .succeeded();
    assertThat(Files.readAllLines(folder.resolve("study/results.csv")))
        .filteredOn(row -> row.contains(",ok,"))
        .hasSize(2 + 2 * 3);
    assertThat(
            Gatewarp.call(
                    "tune",
                    Gatewarp.COUNTER,
                    "--random 50 --cluster paper --scheduler Throttle --scheduler-param"
                        + " most=1,1000",
                    classes)
                .succeeded()
                .out())
        .contains("--scheduler-param \"most=1000\"", "--class-path");
  }

  @Test
  void aMissingOrWrongClassIsNamed() {
    assertThat(Gatewarp.call("model Ring").err()).contains("no class 'Ring'", "--class-path");
    assertThat(Gatewarp.call("model Throttle", classes).err()).contains("is not a Model");
    assertThat(Gatewarp.call("model Ring --param laps=many", classes).err())
        .contains("refused the parameters");
    try (WorkerService worker =
        WorkerService.listen(
            Address.parse("127.0.0.1:0"), Security.loopbackOnly(), 0, null, line -> {})) {
      assertThat(Gatewarp.call("model Ring --hosts " + worker.address(), classes).err())
          .contains("127.0.0.1", "no class 'Ring'");
    }
  }

  @Test
  void aBudgetThatBitesIsReportedAndOneThatIsGenerousDoesNot() {
    String run =
        "model phold --objects 200 --end 20 --cluster paper --scheduler bpvtw --bpw 2000000";
    String figures = Gatewarp.call("model phold --objects 200 --end 20").succeeded().out();
    Gatewarp.Outcome free = Gatewarp.call(run).succeeded();
    Gatewarp.Outcome held = Gatewarp.call(run, "--event-budget 100").succeeded();
    assertThat(List.of(free.out(), held.out())).containsOnly(figures);
    assertThat(free.err()).doesNotContain("budget");
    assertThat(held.err()).contains("held a worker back");
    // 800 events go round, and each takes a unit of time on average.
    assertThat(Long.parseLong(figures.split("\\s+", -1)[1])).isBetween(15_400L, 16_500L);
  }

  @Test
  void eachBranchIsAnEventOfItsOwn() throws IOException {
    Path bench =
        Files.writeString(
            folder.resolve("fan.bench"),
            "INPUT(a)\nOUTPUT(x)\nOUTPUT(y)\nx = NOT(a)\ny = NOT(a)\n");
    Path stats = folder.resolve("stats.json");
    Gatewarp.call(
            "run",
            bench,
            "--vectors",
            Files.writeString(folder.resolve("fan.vec"), "0\n1\n0\n"),
            "--grain branch --workers 2 --partition random --stats",
            stats)
        .succeeded();
    assertThat(stats).content().contains("\"net_changes\": 9", "\"committed_events\": 15");
  }
}
