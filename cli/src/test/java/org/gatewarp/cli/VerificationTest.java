package org.gatewarp.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.gatewarp.cli.Gatewarp.COUNTER;
import static org.gatewarp.cli.Gatewarp.VECTORS;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.verify.FaultLists;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class VerificationTest {

  @TempDir Path folder;

  @Test
  void aPlantedBugIsCaughtThreeWays() throws IOException {
    Path buggy =
        Files.writeString(
            folder.resolve("buggy.bench"),
            Files.readString(COUNTER).replace("AND(carry1, q1)", "OR(carry1, q1)"));
    for (Gatewarp.Outcome outcome :
        List.of(
            Gatewarp.call(
                "run", buggy, "--vectors", VECTORS, "--expect", Gatewarp.example("counter.out")),
            Gatewarp.call("run", buggy, "--vectors", VECTORS, "--against", COUNTER),
            Gatewarp.call("regress", buggy, VECTORS, "--out", folder))) {
      assertThat(outcome.status()).isEqualTo(1);
      assertThat(outcome.out() + outcome.err()).contains("cycle 3, output q2");
    }
    assertThat(folder.resolve("junit.xml"))
        .content()
        .contains("failures=\"1\"", "cycle 3, output q2");
    Gatewarp.call("convert", COUNTER, "--out", folder.resolve("counter.v")).succeeded();
    Gatewarp.call(
            "run",
            COUNTER,
            "--random 500 --weight clear=0.05 --against",
            folder.resolve("counter.v"))
        .succeeded();
  }

  @Test
  void aRegressionGoesOnPastABadFileAndKeepsItsInputs() throws IOException {
    Path bad = Files.writeString(folder.resolve("<bad>.vec"), "0\n");
    Gatewarp.Outcome outcome =
        Gatewarp.call("regress", COUNTER, bad, VECTORS, "--out", folder.resolve("out"));
    assertThat(outcome.status()).isEqualTo(2);
    assertThat(outcome.out()).containsPattern("PASS +counter");
    assertThat(folder.resolve("out/junit.xml")).content().contains("&lt;bad&gt;");
    assertThat(Gatewarp.call("regress", COUNTER, VECTORS, "--out", VECTORS.getParent()).err())
        .contains("is an input");
  }

  @Test
  void coverageMergesAndActivityAddsUp() throws IOException {
    Path first = folder.resolve("first");
    Gatewarp.call(
            "run",
            COUNTER,
            "--random 3 --hold enable=1,clear=0 --coverage",
            first,
            "--saif",
            folder.resolve("saif"),
            "--vcd",
            folder.resolve("vcd"),
            "--vcd-nets q? --vcd-from 150 --vcd-to 250")
        .succeeded();
    assertThat(folder.resolve("saif")).content().contains("(q0 (T0 200) (T1 100) (TX 0) (TC 2)");
    assertThat(folder.resolve("vcd"))
        .content()
        .contains("#150\n$dumpvars", " q1 ")
        .doesNotContain("sum0", "#101\n")
        .endsWith("#250\n");
    assertThat(Gatewarp.call("coverage", first).out())
        .contains("q1 never fell", "q3 never toggled")
        .doesNotContain("q0");
    // A sample of version 1, in which only q1 falls.
    String sample =
        Files.readAllLines(first).stream()
            .skip(2)
            .map(line -> line.split(" ")[0])
            .map(net -> net + (net.equals("q1") ? " 0 1\n" : " 0 0\n"))
            .collect(Collectors.joining());
    Path second =
        Files.writeString(
            folder.resolve("second"), "# gatewarp toggle coverage, version 1\n" + sample);
    assertThat(Gatewarp.call("coverage", first, second).succeeded().out())
        .contains("q3")
        .doesNotContain("q1");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "--workers 2 --transport tcp --partition random"})
  void scenariosSayWhereTheyDifferAndRejoin(String options) {
    Gatewarp.Outcome outcome =
        Gatewarp.call(
            "whatif",
            COUNTER,
            "--vectors",
            VECTORS,
            "--scenarios",
            Gatewarp.example("counter.scenarios"),
            "--waves upset --out",
            folder,
            options);
    assertThat(outcome.succeeded().out())
        .contains("upset: first differs at cycle 6 on q2; rejoins at cycle 21");
    assertThat(folder.toFile().list())
        .containsExactlyInAnyOrder("upset.out", "upset.vcd", "stalled.out", "unknown.out");
  }

  @Test
  void badScenariosAndFaultsNameTheirLines() throws IOException {
    Path file = Files.writeString(folder.resolve("bad"), "a 1 force cary1 0\n../up 1 flip q0\n");
    Gatewarp.Outcome outcome =
        Gatewarp.call(
            "whatif", COUNTER, "--random 5 --scenarios", file, "--out", folder.resolve("out"));
    assertThat(outcome.status()).isEqualTo(2);
    assertThat(outcome.err())
        .contains("bad:1:11", "did you mean carry1?", "bad:2:1: a scenario's name");
    Files.writeString(file, "q0 /0\nq0->summ0 /1\n");
    assertThat(Gatewarp.call("faults", COUNTER, "--random 5 --list", file).err())
        .contains("bad:2:1", "did you mean sum0?");
  }

  @Test
  void aShellScriptRuns() {
    Gatewarp.Outcome outcome =
        Gatewarp.callWithInput(
            "until wraps 1\nclone b\nflip q1\nstep\nprint q\nback 2\nprnt q\n",
            "shell",
            COUNTER,
            "--vectors",
            VECTORS);
    assertThat(outcome.out()).isEqualTo("at cycle 18\nat cycle 19\nq = 0010\nat cycle 2\n");
    assertThat(outcome.err()).contains("standard input:7:1", "did you mean print?");
  }

  @Test
  void modelsAndDelaysRunOverTcp() {
    for (Object[] command :
        List.of(
            new Object[] {"model baseball --size 6"},
            new Object[] {"run", Gatewarp.DIVIDER, "--random 200"})) {
      Object[] parallel =
          Stream.concat(
                  Arrays.stream(command), Stream.of("--workers 2 --transport tcp --protocol wtp"))
              .toArray();
      assertThat(Gatewarp.call(parallel).succeeded().out())
          .isNotEmpty()
          .isEqualTo(Gatewarp.call(command).out());
    }
    assertThat(
            Gatewarp.call(
                    "sweep torus --size 4,6 --engine timewarp,notime --repeats 1 --out", folder)
                .succeeded()
                .out())
        .startsWith("gatewarp model torus");
  }

  @Test
  void everyReferenceFaultCountMatches() throws IOException {
    List<String> rows = Files.readAllLines(Gatewarp.shared("faults/expected.tsv"));
    assertThat(rows).hasSizeGreaterThan(1);
    for (String row : rows.subList(1, rows.size())) {
      String[] cell = row.split("\t");
      Path circuit = Gatewarp.shared("circuits/iscas89/" + cell[0] + ".bench");
      Gatewarp.Outcome outcome =
          Gatewarp.call(
              "faults",
              circuit,
              "--vectors",
              Gatewarp.shared("golden/" + cell[0] + ".vec"),
              "--init",
              cell[3],
              "--list",
              Gatewarp.shared("faults/" + cell[0] + ".flt"));
      assertThat(outcome.err()).as(row).startsWith(cell[5] + " of " + cell[4] + " faults");
      assertThat(FaultLists.collapsed(Netlist.read(circuit)))
          .as(row)
          .hasSize(Integer.parseInt(cell[4]));
    }
  }
}
