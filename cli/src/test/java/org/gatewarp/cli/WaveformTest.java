package org.gatewarp.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.gatewarp.simulator.Peers;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Waveform files, as other tools read them. */
class WaveformTest {
  private static final String DESIGN =
      """
      module stage(input clk, input [3:0] d, output reg [3:0] q);
        always @(posedge clk) q <= d;
      endmodule
      module top(input clk, input [3:0] a, input [0:9] b, output [3:0] y, output odd);
        wire [5:0] part;
        assign part[1:0] = b[0:1];
        assign odd = ^b;
        stage first(clk, a ^ y, y);
      endmodule
      """;

  @TempDir Path folder;

  /** Returns each variable's changes by its path. A bus's value has all its bits. */
  static Map<String, List<String>> waves(String vcd) {
    Map<String, List<String>> byPath = new TreeMap<>();
    Map<String, List<String>> byCode = new HashMap<>();
    ArrayDeque<String> scope = new ArrayDeque<>();
    String time = "";
    for (String line : vcd.lines().toList()) {
      String[] words = line.split(" ");
      if (line.startsWith("$scope")) {
        scope.add(words[2]);
      } else if (line.startsWith("$upscope")) {
        scope.removeLast();
      } else if (line.startsWith("$var")) {
        String name =
            String.join("/", scope)
                + "/"
                + String.join("", Arrays.copyOfRange(words, 4, words.length - 1));
        byPath.put(name, byCode.computeIfAbsent(words[3], code -> new ArrayList<>()));
      } else if (line.startsWith("#")) {
        time = line;
      } else if (!time.isEmpty() && !line.startsWith("$")) {
        List<String> wave = byCode.get(words.length > 1 ? words[1] : line.substring(1));
        if (time.equals("#0")) {
          wave.clear();
        }
        wave.add(time + " " + (words.length > 1 ? words[0].substring(1) : line.substring(0, 1)));
      }
    }
    return byPath;
  }

  private Path design() throws IOException {
    return Files.writeString(folder.resolve("top.v"), DESIGN);
  }

  @Test
  void aBusIsOneVariableWithItsDeclaredRange() throws IOException {
    Path vectors =
        Files.writeString(folder.resolve("in.vec"), "0011 1000000001\n0101 0100000000\n");
    Path vcd = folder.resolve("run.vcd");
    Gatewarp.call("run", design(), "--vectors", vectors, "--vcd-buses --vcd", vcd).succeeded();
    assertThat(waves(Files.readString(vcd)))
        .containsEntry("top/b[0:9]", List.of("#0 1000000001", "#100 0100000000"))
        .containsEntry("top/part[5:0]", List.of("#0 zzzz10", "#100 zzzz01"))
        .containsEntry("top/first/q[3:0]", List.of("#0 0000", "#101 0011"))
        .containsEntry("top/clk", List.of("#0 0", "#100 1", "#150 0"));
    assertThat(Gatewarp.call("run", design(), "--random 1 --vcd-buses --fst", vcd).err())
        .contains("--vcd-buses");
  }

  @Test
  void fstHoldsWhatTheVcdDoes() throws IOException, InterruptedException {
    for (String options :
        List.of("--random 3000", "--random 40 --init x --vcd-from 250 --vcd-to 3020")) {
      Path vcd = folder.resolve("run.vcd");
      Gatewarp.call(
              "run",
              design(),
              options,
              "--vcd-buses --vcd",
              vcd,
              "--fst",
              folder.resolve("run.fst"))
          .succeeded();
      assertThat(waves(Peers.run(folder, "fst2vcd", "run.fst")))
          .isEqualTo(waves(Files.readString(vcd)));
    }
  }

  @Test
  void soItDoesForTheGoldenCases() throws IOException, InterruptedException {
    List<String> rows = Files.readAllLines(Gatewarp.shared("golden/cases.tsv"));
    for (String row : rows.subList(1, rows.size())) {
      String[] cell = row.split("\t");
      GoldenTest.run(cell, "--fst", folder.resolve("run.fst"), "").succeeded();
      Peers.run(folder, "fst2vcd", "-o", "run.vcd", "run.fst");
      assertThat(GoldenTest.digest(folder.resolve("run.vcd"))).as(cell[0]).isEqualTo(cell[9]);
    }
  }

  @Test
  void yosysReplaysADumpWithBuses() throws IOException, InterruptedException {
    Path vcd = folder.resolve("run.vcd");
    String outputs =
        Gatewarp.call("run", design(), "--random 20 --vcd-buses --vcd", vcd).succeeded().out();
    Peers.run(
        folder,
        "yosys",
        "-q",
        "-p",
        "read_verilog top.v; prep -top top; sim -r run.vcd -scope top -clock clk -zinit -vcd"
            + " replay.vcd");
    Map<String, List<String>> replayed = waves(Files.readString(folder.resolve("replay.vcd")));
    List<String> values =
        replayed.get("top/y").stream().map(change -> change.split(" ")[1]).toList();
    assertThat(values)
        .hasSizeGreaterThan(10)
        .containsSubsequence(
            distinctRuns(outputs.lines().map(line -> line.substring(0, 4)).toList()));
  }

  private static List<String> distinctRuns(List<String> values) {
    return IntStream.range(0, values.size())
        .filter(i -> i == 0 || !values.get(i).equals(values.get(i - 1)))
        .mapToObj(values::get)
        .toList();
  }

  @ParameterizedTest
  @ValueSource(strings = {"--vcd", "--fst", "--saif"})
  void aFullDiskGivesOneMessageAndNoFile(String option) throws IOException {
    assumeTrue(Files.exists(Path.of("/dev/full")), "there is no /dev/full");
    Path out = folder.resolve("run.out");
    Gatewarp.Outcome outcome =
        Gatewarp.call("run", design(), "--random 30000 --out", out, option, "/dev/full");
    assertThat(outcome.status()).isEqualTo(3);
    assertThat(outcome.err().lines()).singleElement().asString().contains("/dev/full");
    assertThat(folder.toFile().list()).containsExactly("top.v");
  }
}
