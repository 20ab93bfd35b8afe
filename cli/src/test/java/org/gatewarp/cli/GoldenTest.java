package org.gatewarp.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Outputs and waveforms that Icarus Verilog produced. */
class GoldenTest {
  @TempDir Path folder;

  @Test
  void everyCaseMatches() throws IOException {
    List<String> rows = Files.readAllLines(Gatewarp.shared("golden/cases.tsv"));
    assertThat(rows).hasSizeGreaterThan(1);
    for (String row : rows.subList(1, rows.size())) {
      String[] cell = row.split("\t");
      Path vcd = folder.resolve("run.vcd");
      Gatewarp.Outcome outcome = run(cell, "--vcd", vcd, "--workers 2");
      assertThat(outcome.succeeded().out())
          .as(cell[0])
          .isEqualTo(Files.readString(Gatewarp.shared("golden/" + cell[0] + ".out")));
      assertThat(outcome.err()).as(cell[0]).contains(" " + cell[8] + " net changes");
      assertThat(digest(vcd)).as(cell[0]).isEqualTo(cell[9]);
    }
  }

  /** The digest of the golden table: a line for each net, by name, with its changes from x. */
  static String digest(Path vcd) throws IOException {
    Map<String, String> byName = new TreeMap<>();
    WaveformTest.waves(Files.readString(vcd))
        .forEach(
            (path, wave) ->
                byName.put(
                    path.replaceFirst("[^/]*/\\\\?", ""),
                    wave.stream()
                        .filter(change -> !change.equals("#0 x"))
                        .map(change -> change.substring(1).replace(' ', ':'))
                        .collect(Collectors.joining(" "))));
    byName.remove("__clock");
    try {
      MessageDigest sha = MessageDigest.getInstance("SHA-256");
      byName.forEach((name, wave) -> sha.update((name + " " + wave + "\n").getBytes(UTF_8)));
      return HexFormat.of().formatHex(sha.digest(), 0, 8);
    } catch (NoSuchAlgorithmException e) {
      throw new AssertionError(e);
    }
  }

  /** Runs the case in a row of the table, and writes its waveforms. */
  static Gatewarp.Outcome run(String[] cell, String format, Path waves, String options) {
    String timing = "--init " + cell[5] + " --period " + cell[6];
    Path vectors = Gatewarp.shared("golden/" + cell[0] + ".vec");
    return Gatewarp.call(
        "run",
        Gatewarp.shared("circuits/" + cell[1]),
        "--vectors",
        vectors,
        timing,
        format,
        waves,
        options);
  }
}
