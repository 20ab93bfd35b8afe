package org.gatewarp.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a newcomer meets: files as people save them, failures, and help. */
class FrontDoorTest {
  @TempDir Path folder;

  private Gatewarp.Outcome copyThrough(String vectors) throws IOException {
    Path design =
        Files.writeString(
            folder.resolve("t.v"),
            "module t(input [5:0] data, input en, output [5:0] y, output z); assign {y, z} = {data,"
                + " en}; endmodule");
    return Gatewarp.call(
        "run",
        design,
        "--vectors",
        Files.writeString(
            folder.resolve("in.csv"), vectors.replace('/', '\n').replace("N\nA", "N/A")));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '@',
      quoteCharacter = '`',
      value = {
        "data,en/010011,1@0100111",
        "en;data/1;0x13@0100111",
        "data en/6'd19 TRUE@0100111",
        "data[0:5],en/0b110010,1@0100111",
        "data,en/'h1x,0@01xxxx0",
        "data,en/x,0/1,0@xxxxxx0 0000010",
        ",data,en/0,6'o23,1/1,0,0@0100111 0000000",
        "Unnamed: 0,data,en/7,01_0011,1@0100111",
        "data,en,why/0x13,1,\"reset, #1\"/0,0,@0100111 0000000",
        "Title/Remarks,data,en/10,0x13,1 # fine@0100111"
      })
  void aHeaderMayHaveBusesRowNumbersAndRemarks(String vectors, String expected) throws IOException {
    assertThat(copyThrough(vectors).succeeded().out().strip().replace('\n', ' '))
        .isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '@',
      quoteCharacter = '`',
      value = {
        "data,en/0,0/#N/A,1@in.csv:3:1",
        "data,en/#WERT!,1@in.csv:2:1",
        "data,en/10,1@all its 6 binary digits",
        "data,en/0x40,1@a number that fits",
        "data,en/0,@is empty",
        "data,en,ne/0,0,1@'ne' has values",
        "data,en/0,0,1@more cells"
      })
  void whatCouldBeMisreadIsRefused(String vectors, String cause) throws IOException {
    assertThat(copyThrough(vectors).err()).contains(cause);
  }

  @Test
  void aNetsNameMayHaveAHashInAPartitionFile() throws IOException {
    Path design =
        Files.writeString(
            folder.resolve("t.v"),
            "module t(input a, output y); not (\\#n , a), (\\m#1 , \\#n ), (y, \\m#1 ); endmodule");
    Gatewarp.call("partition", design, "--parts 2 --out", folder.resolve("p")).succeeded();
    assertThat(
            Gatewarp.call("run", design, "--random 1 --hold a=0 --partition", folder.resolve("p"))
                .succeeded()
                .out())
        .isEqualTo("1\n");
  }

  @Test
  void eachFailureComesWithTheCommandThatExplainsIt() throws IOException {
    Path expected = Files.writeString(folder.resolve("expected"), "11\n".repeat(12));
    String err =
        Gatewarp.call(
                "run",
                Gatewarp.DIVIDER,
                "--violation-x --random 12 --reset reset_n=0:2 --hold enable=1 --period 330"
                    + " --input-delay 150 --expect",
                expected)
            .err();
    List<String> answers =
        err.lines()
            .filter(line -> line.startsWith("to explain"))
            .map(
                line ->
                    Gatewarp.call(line.replaceFirst(".*?: gatewarp ", "").replace("'", ""))
                        .succeeded()
                        .out())
            .toList();
    assertThat(answers).as(err).hasSize(3);
    assertThat(answers.get(0)).contains("+250", "low", "DFFR", "CK -> QN");
    assertThat(answers.get(1)).contains("count[1] is 0 at time 329 ps");
    assertThat(answers.get(2)).contains("Origin: a timing violation", "setup of");
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void theNextRunRemovesWhatAKilledOneLeftButNotALiveOnes() throws Exception {
    Path out = folder.resolve("out");
    Process first =
        Gatewarp.process("run", Gatewarp.COUNTER, "--vectors /dev/stdin --out", out).start();
    try {
      first.getOutputStream().write(Files.readAllBytes(Gatewarp.VECTORS));
      while (folder.toFile().list().length == 0) {
        assertThat(first.isAlive()).isTrue();
        Thread.sleep(10);
      }
      assertThat(
              Gatewarp.process("run", Gatewarp.COUNTER, "--random 1 --out", out).start().waitFor())
          .isZero();
      assertThat(folder.toFile().list()).hasSize(2);
    } finally {
      first.destroyForcibly().waitFor();
    }
    Gatewarp.call("run", Gatewarp.COUNTER, "--random 1 --out", out).succeeded();
    assertThat(folder.toFile().list()).containsExactly("out");
  }

  @Test
  void helpComesInGroupsWithTheCommonOptionsFirst() {
    assertThat(Gatewarp.call("run --help").out())
        .containsSubsequence(
            "Common options:",
            "--vectors",
            "Stimulus and timing:",
            "--replay",
            "Engine:",
            "Time Warp's scheduling:",
            "--mbs",
            "Help:",
            "--debug");
  }
}
