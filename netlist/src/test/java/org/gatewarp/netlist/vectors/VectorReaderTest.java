package org.gatewarp.netlist.vectors;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.NetlistBuilder;
import org.gatewarp.netlist.Stimulus;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.generate.Generators;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class VectorReaderTest {
  @TempDir Path folder;

  private static Netlist ports(String... inputs) {
    NetlistBuilder builder = new NetlistBuilder("ports");
    Arrays.stream(inputs).forEach(name -> builder.drive(builder.net(name), Kind.INPUT));
    builder.output(builder.drive(builder.net("y"), Kind.NOT, 0));
    return builder.build();
  }

  private List<String> read(String text, Netlist netlist, boolean outputs) throws IOException {
    Path file = Files.writeString(folder.resolve("t.vec"), text);
    byte[] row = new byte[outputs ? netlist.outputCount() : netlist.inputCount()];
    List<String> rows = new ArrayList<>();
    try (Stimulus.Reader reader =
        outputs ? VectorReader.ofOutputs(file, netlist) : VectorReader.ofInputs(file, netlist)) {
      while (reader.next(row, 0)) {
        rows.add(Logic.text(row));
      }
    }
    return rows;
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "001\n1x0",
        "0 0\t1 # first\n\n// note\n* note\n1_Z_0 // second\n",
        "3\n001\n1X0\nEND\n",
        "c,a,b\r\n1,0,0\r\n0,1,x\r\n,,\r\n",
        "Test of a, 2026;;\n\"A\";\"B\";\"C\"\n\"0\";\"0\";\"1\"\n1.0;z;FALSE\n",
        "sep=,\ncycle,a,b,c\n0,0,0,1\n1,1,x,0\n",
        "* Name of circuit: t\n"
            + "* Primary inputs :\n"
            + "  b a\n"
            + "  c\n\n"
            + "* Primary outputs:\n"
            + "  y\n\n"
            + "* Test patterns and fault free responses:\n\n"
            + "   1: 001 1\n"
            + "   2: x10 0\n",
        "* inputs\n001\n1x0\n"
      })
  void readsEveryForm(String text) throws IOException {
    assertThat(read(text, ports("a", "b", "c"), false)).containsExactly("001", "1x0");
  }

  @Test
  void namesMayBeNumbers() throws IOException {
    Netlist netlist = ports("1", "10", "2");
    assertThat(read("2 10 1\n100\n", netlist, false)).containsExactly("001");
    assertThat(read("* Primary inputs :\n 2 1\n 10\n* Test patterns:\n 1: 100\n", netlist, false))
        .containsExactly("001");
  }

  @Test
  void aFirstOneIsACountOnlyBeforeAnEnd() throws IOException {
    assertThat(read("1\n0\n", ports("a"), false)).containsExactly("1", "0");
    assertThat(read("1\n0\nEND\n", ports("a"), false)).containsExactly("0");
  }

  @Test
  void readsExpectedOutputs() throws IOException {
    assertThat(read("y\n1\n-\n", ports("a", "b"), true)).containsExactly("1", "x");
    assertThat(read("1: 01 1\n2: 11 0\n", ports("a", "b"), true)).containsExactly("1", "0");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "001/01/0101|2:1: the line has 2 values but the netlist has 3 inputs",
        "001/01/0101|3:1: the line has 4 values",
        "01/001|1:1: the line has 2 values",
        "0o1/001|1:2: 'o' is not a logic value",
        "a b d/001|'d' is not an input",
        "a b/00|the header names 2 of 3 inputs",
        "a,b,c/0,,1|a cell is empty",
        "001/END/001|text after END",
        "# nothing|no rows"
      })
  void saysWhatIsWrong(String text, String cause) {
    assertThatThrownBy(() -> read(text.replace('/', '\n'), ports("a", "b", "c"), false))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(cause);
  }

  @Test
  void aSeedAlwaysGivesTheSameVectors() {
    byte[] row = new byte[16];
    // SplitMix64 from state 0 starts with 0xe220a8397b1dcdaf.
    Stimulus.random(1, 0).open(Generators.multiplier(8)).next(row, 0);
    assertThat(new StringBuilder(Logic.text(row)).reverse())
        .hasToString(Integer.toBinaryString(0xcdaf));
  }
}
