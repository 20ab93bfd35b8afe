package org.gatewarp.partition;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.NetlistReader;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.generate.Generators;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class PartitionTest {
  private static final Netlist LOGIC = Generators.random(8000, 16, 16, 1);

  @TempDir Path folder;

  private static List<List<Integer>> members(Partition partition) {
    return IntStream.range(0, partition.parts())
        .mapToObj(part -> Arrays.stream(partition.members(part)).sorted().boxed().toList())
        .toList();
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 3, 6, 16})
  void multilevelIsBalancedAndCutsFarLessThanRandom(int parts) {
    Partition.Quality random = Partitioner.RANDOM.split(LOGIC, parts, 1).quality();
    Partition.Quality multilevel = Partitioner.MULTILEVEL.split(LOGIC, parts, 1).quality();
    assertThat(random.imbalance()).isLessThan(0.01);
    assertThat(multilevel.imbalance()).isLessThanOrEqualTo(0.05);
    assertThat(multilevel.cut()).isPositive().isLessThan(random.cut() / 8);
  }

  @Test
  void weightsAreBalancedNotCounts() {
    IntUnaryOperator work = net -> net < 2000 ? 10 : 1;
    Partition partition = Partitioner.MULTILEVEL.split(LOGIC, 2, 1, work);
    double first = Arrays.stream(partition.members(0)).map(work).sum();
    assertThat(first / Arrays.stream(partition.members(1)).map(work).sum()).isBetween(0.9, 1.1);
  }

  @Test
  void withConesOnlyFlipFlopsCross() {
    Circuit circuit = LOGIC.circuit();
    for (List<Integer> part : members(Partitioner.CONES.split(LOGIC, 5, 1))) {
      Set<Integer> own = new HashSet<>(part);
      assertThat(part).isNotEmpty();
      for (int cell : part) {
        for (int pin = 0; pin < circuit.faninCount(cell); pin++) {
          int source = circuit.fanin(cell, pin);
          assertThat(own.contains(source) || !circuit.kind(source).isGate()).isTrue();
        }
      }
    }
  }

  @Test
  void conesCutARoutedChipBetweenItsMacros() throws IOException {
    StringBuilder text =
        new StringBuilder(
            """
            module inv(input a, output y); not (y, a); specify (a => y) = 9; endspecify endmodule
            module block(input n0, output n100);
            """);
    IntStream.range(0, 100)
        .forEach(i -> text.append("inv i%d (n%d, n%d);%n".formatted(i, i, i + 1)));
    text.append("endmodule module chip(input w0, output w20);");
    IntStream.range(0, 20)
        .forEach(i -> text.append("block b%d (w%d, w%d);%n".formatted(i, i, i + 1)));
    Path sdf =
        Files.writeString(
            folder.resolve("chip.sdf"),
            "(DELAYFILE (CELL (CELLTYPE \"inv\") (INSTANCE *) (DELAY (ABSOLUTE (IOPATH a y"
                + " (1))))))");
    Netlist chip =
        new NetlistReader(List.of(Files.writeString(folder.resolve("chip.v"), text + "endmodule")))
            .sdf(sdf, NetlistReader.Corner.TYP)
            .read();

    Partition partition = Partitioner.CONES.split(chip, 3, 1);
    Map<String, Set<Integer>> homes = new HashMap<>();
    for (int net = 0; net < chip.circuit().netCount(); net++) {
      String[] path = chip.netName(net).split("/", -1);
      if (path.length > 1) {
        homes.computeIfAbsent(path[0], unused -> new HashSet<>()).add(partition.home(net));
      }
    }
    assertThat(homes.values()).hasSize(20).allMatch(parts -> parts.size() == 1);
    assertThat(partition.quality().cut()).isEqualTo(2);
    assertThat(partition.quality().imbalance()).isLessThan(0.08);
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 3, 5})
  void withDelaysNoPartOfAMultilevelCutReadsALaterOne(int parts) throws IOException {
    Random random = new Random(parts);
    StringBuilder text =
        new StringBuilder(
            "module gate(input a, b, output y); nand (y, a, b); specify (a, b *> y) = 9; endspecify"
                + " endmodule\n"
                + "module chip(input n0, output n900);\n");
    for (int i = 1; i <= 900; i++) {
      text.append(
          "gate g%d (n%d, n%d, n%1$d);%n"
              .formatted(
                  i,
                  Math.max(0, i - 1 - random.nextInt(20)),
                  i % 50 == 0 && i < 900 ? i + 9 : random.nextInt(i)));
    }
    Path sdf =
        Files.writeString(
            folder.resolve("chip.sdf"),
            "(DELAYFILE (CELL (CELLTYPE \"gate\") (INSTANCE *) (DELAY (ABSOLUTE (IOPATH a y (1))"
                + " (IOPATH b y (1))))))");
    Netlist chip =
        new NetlistReader(List.of(Files.writeString(folder.resolve("chip.v"), text + "endmodule")))
            .sdf(sdf, NetlistReader.Corner.TYP)
            .read();
    Partition partition = Partitioner.MULTILEVEL.split(chip, parts, 1);
    Circuit circuit = chip.circuit();
    for (int net = 0; net < circuit.netCount(); net++) {
      for (int pin = 0; pin < circuit.faninCount(net); pin++) {
        assertThat(partition.home(circuit.fanin(net, pin)))
            .isLessThanOrEqualTo(partition.home(net));
      }
    }
    assertThat(partition.quality().imbalance()).isLessThanOrEqualTo(0.5);
  }

  /** Balancing must not scatter single flip-flops, each of which brings its own imports. */
  @ParameterizedTest
  @ValueSource(ints = {2, 3, 6})
  void conesKeepASmallCutSmall(int parts) {
    Netlist ring = Generators.random(60_000, 4, 4, 1);
    for (int seed = 1; seed <= 2; seed++) {
      Partition.Quality cones = Partitioner.CONES.split(ring, parts, seed).quality();
      assertThat(cones.imbalance()).isLessThan(0.03);
      assertThat(cones.cut())
          .isLessThan(2 * Partitioner.MULTILEVEL.split(ring, parts, seed).quality().cut());
    }
  }

  @Test
  void conesOfAPipelineFlowOneWay() {
    Netlist netlist = Generators.tile(Generators.crcArray(4), 6);
    Partition partition = Partitioner.CONES.split(netlist, 3, 1);
    for (int part = 0; part < 3; part++) {
      for (int cell : partition.members(part)) {
        for (int pin = 0; pin < netlist.circuit().faninCount(cell); pin++) {
          int source = netlist.circuit().fanin(cell, pin);
          if (netlist.circuit().kind(source) == Kind.DFF) {
            assertThat(partition.home(source)).isLessThanOrEqualTo(part);
          }
        }
      }
    }
  }

  /** Two loops of 6 and then two of 4 fill two parts evenly only if the second is put off. */
  @Test
  void aLoopThatDoesNotFitIsPutOff() throws IOException {
    StringBuilder text = new StringBuilder("INPUT(a)\n");
    for (int loop = 0; loop < 4; loop++) {
      text.append("OUTPUT(q%1$d)\nq%1$d = DFF(d%1$d)\nd%1$d = XOR(a, q%1$d)\n".formatted(loop));
    }
    Netlist netlist = Netlist.read(Files.writeString(folder.resolve("loops.bench"), text));
    Partition partition =
        Partitioner.CONES.split(
            netlist, 2, 1, net -> netlist.netName(net).matches(".[01]") ? 6 : 4);
    assertThat(IntStream.range(0, 4).map(loop -> partition.home(netlist.find("q" + loop))))
        .containsExactly(0, 1, 0, 1);
  }

  @ParameterizedTest
  @EnumSource(Partitioner.class)
  void aSeedGivesOnePartitionWhichItsFileKeeps(Partitioner method) {
    Partition partition = method.split(LOGIC, 4, 7);
    PartitionFile.write(partition, LOGIC, folder.resolve("p"));
    assertThat(members(PartitionFile.read(folder.resolve("p"), LOGIC)))
        .isEqualTo(members(method.split(LOGIC, 4, 7)))
        .isNotEqualTo(members(method.split(LOGIC, 4, 8)));
  }

  private Partition read(String text) throws IOException {
    Path bench =
        Files.writeString(
            folder.resolve("t.bench"), "INPUT(a)\nOUTPUT(q)\nnext = XOR(a, q)\nq = DFF(next)\n");
    return PartitionFile.read(
        Files.writeString(folder.resolve("t.part"), text), Netlist.read(bench));
  }

  @Test
  void opensVersionOne() throws IOException {
    Partition partition = read("# gatewarp partition, version 1, 4 parts\nq 1\nnext 2,0\n");
    assertThat(members(partition)).containsExactly(List.of(2), List.of(1), List.of(2), List.of());
    assertThat(partition.home(2)).isEqualTo(2);
    assertThat(partition.quality()).isEqualTo(new Partition.Quality(4, 1, 4.0 / 3 - 1, 0.5));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "q 0|without a part: 1, first 'next'", "q 0/nxt 1|did you mean next?",
            "q 0/q 1|placed twice",
        "q -1|expected a net and its part", "q 9999|below 4096",
            "# gatewarp partition, version 2|later version"
      })
  void saysWhatIsWrongWithAFile(String text, String cause) {
    assertThatThrownBy(() -> read(text.replace('/', '\n')))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(cause);
  }
}
