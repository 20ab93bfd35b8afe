package org.gatewarp.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.gatewarp.simulator.Peers;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Every port at every time, against plain Icarus. {@code -Dgatewarp.benches=2000} runs more seeds.
 */
@EnabledOnOs(OS.LINUX)
class RandomBenchTest {
  /** So many designs share a compilation, and so a JVM. */
  private static final int BATCH = 25;

  @TempDir Path folder;

  static IntStream batches() {
    return IntStream.range(0, Integer.getInteger("gatewarp.benches", 2 * BATCH) / BATCH);
  }

  /** The values at the end of each time step, once, by seed. */
  private Map<String, List<String>> run(String compiled) throws Exception {
    return Peers.run(folder, "sh", "-c", "vvp -n " + compiled + " 2>said")
        .lines()
        .collect(
            Collectors.groupingBy(
                line -> line.split(" ", 2)[0], TreeMap::new, Collectors.toList()));
  }

  /** A pulse that takes no time prints the values once more. */
  private static List<String> changes(List<String> lines) {
    return IntStream.range(0, lines.size())
        .filter(
            i -> i == 0 || !lines.get(i).split(" ", 3)[2].equals(lines.get(i - 1).split(" ", 3)[2]))
        .mapToObj(lines::get)
        .toList();
  }

  @ParameterizedTest
  @MethodSource("batches")
  void aTestbenchSeesWhatItDoesOnIcarus(int batch) throws Exception {
    boolean specify = batch % 2 == 1;
    List<RandomBench> all =
        IntStream.range(batch * BATCH, (batch + 1) * BATCH)
            .mapToObj(seed -> new RandomBench(seed, specify))
            .toList();
    Files.writeString(
        folder.resolve("cells.v"),
        all.stream()
            .map(each -> each.cells)
            .collect(
                Collectors.joining("", RandomBench.LIBRARY + "`celldefine\n", "`endcelldefine\n")));
    Files.writeString(
        folder.resolve("chips.v"),
        all.stream().map(each -> each.netlist).collect(Collectors.joining()));
    Files.writeString(
        folder.resolve("tb.v"),
        all.stream()
            .map(each -> each.bench)
            .collect(Collectors.joining("", "`timescale 1ps/1ps\n", "")));
    String compile = "iverilog " + (specify ? "-gspecify" : "") + " cells.v chips.v tb.v -o ";
    Peers.run(folder, "sh", "-c", compile + "plain");
    Gatewarp.callIn(
            folder,
            "with --no-cache --stats stats.json --take",
            all.stream().map(each -> each.top).collect(Collectors.joining(",")),
            "--",
            compile + "ours")
        .succeeded();
    Map<String, List<String>> expected = run("plain");
    Map<String, List<String>> actual = run("ours");
    assertThat(Files.readString(folder.resolve("stats.json")))
        .containsPattern("\"cells\": \\d{3,}");
    assertThat(expected).hasSize(BATCH);
    expected.forEach(
        (seed, lines) ->
            assertThat(changes(actual.get(seed))).as("seed " + seed).isEqualTo(changes(lines)));
  }
}
