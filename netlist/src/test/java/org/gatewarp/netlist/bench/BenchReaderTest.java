package org.gatewarp.netlist.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.GZIPOutputStream;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.NetlistBuilder;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BenchReaderTest {
  private static final String CLEAN =
      "# café\nINPUT(a)\nINPUT(größe[0])\nOUTPUT(y)\nq = DFF(y)\ny = NAND(a, größe[0], q)\n";

  @TempDir Path folder;
  private final List<Diagnostic> warnings = new ArrayList<>();

  private Netlist read(byte[] bytes, MuxOrder order) throws IOException {
    return BenchReader.read(Files.write(folder.resolve("t.bench"), bytes), order, warnings::add);
  }

  private Netlist read(String text) throws IOException {
    return read(text.getBytes(UTF_8), MuxOrder.UNSTATED);
  }

  private static String text(Netlist netlist) throws IOException {
    StringWriter out = new StringWriter();
    BenchWriter.write(netlist, out);
    return out.toString();
  }

  private static byte[] gzip(byte[] bytes, int times) throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(packed)) {
      out.write(bytes);
    }
    byte[] member = packed.toByteArray();
    for (int i = 1; i < times; i++) {
      packed.write(member);
    }
    return packed.toByteArray();
  }

  @ParameterizedTest
  @CsvSource({
    "UTF-8,true",
    "UTF-16LE,true",
    "UTF-16BE,true",
    "UTF-16LE,false",
    "UTF-16BE,false",
    "UTF-32LE,true",
    "ISO-8859-1,false"
  })
  void readsEveryEncodingWithEveryLineEnd(String charset, boolean mark) throws IOException {
    for (String end : List.of("\n", "\r\n", "\r")) {
      byte[] bytes = ((mark ? "\ufeff" : "") + CLEAN.replace("\n", end)).getBytes(charset);
      assertThat(text(read(bytes, MuxOrder.ABC))).isEqualTo(text(read(CLEAN)));
      assertThat(text(read(gzip(bytes, 1), MuxOrder.ABC))).isEqualTo(text(read(CLEAN)));
    }
  }

  @Test
  void readsWhatAbcWritesInAnyCase() throws IOException {
    Netlist netlist =
        read(
            "input( a )\noutput(y)\noutput(y)\nOutput(a)\none = vdd\nn=inv(a) ;\n"
                + "y = LUT 0xd8 ( a, q, gnd )\nq = DFFRSE( n, gnd, gnd, gnd, gnd )");
    assertThat(text(netlist))
        .isEqualTo(
            "INPUT(a)\n"
                + "OUTPUT(y)\n"
                + "OUTPUT(y)\n"
                + "OUTPUT(a)\n"
                + "y = LUT 0xd8 (a, q, gnd)\n"
                + "one = vdd\n"
                + "n = NOT(a)\n"
                + "q = DFF(n)\n"
                + "gnd = gnd\n");
    assertThat(text(read(text(netlist)))).hasLineCount(9);
  }

  @Test
  void aMuxFollowsAbcAndSaysSo() throws IOException {
    byte[] mux = "INPUT(s)\nINPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = MUX(s, a, b)\n".getBytes(UTF_8);
    assertThat(read(mux, MuxOrder.SWAPPED).circuit().evaluate(3, net -> net == 2 ? 0 : 1))
        .isEqualTo(Logic.ZERO);
    assertThat(warnings).isEmpty();
    Circuit circuit = read(mux, MuxOrder.UNSTATED).circuit();
    assertThat(circuit.evaluate(3, net -> net == 2 ? 0 : 1)).isEqualTo(Logic.ONE);
    assertThat(circuit.evaluate(3, net -> net == 0 ? Logic.X : 1)).isEqualTo(Logic.ONE);
    assertThat(warnings).singleElement().asString().contains("s ? a : b");
  }

  @Test
  void reportsSeveralErrorsWithTheirPlaces() {
    String text =
        "INPUT(a)\nOUTPUT(y)\ny = NANDD(a)\ny = NOT(a)\nz = NOT(a, a)\nw = AND(a b)\nOUTPUT(aa)\n";
    InputException failure = catchThrowableOfType(InputException.class, () -> read(text));
    assertThat(failure.diagnostics())
        .extracting(
            error ->
                error.location().line() + ":" + error.location().column() + " " + error.cause())
        .containsExactly(
            "3:5 unknown gate kind 'NANDD'",
            "4:1 net 'y' has two drivers",
            "5:5 NOT takes 1 pin, not 2",
            "6:11 unexpected 'b' after a net name",
            "7:8 net 'aa' has no driver");
    assertThat(failure)
        .hasMessageContaining(
            "t.bench:3:5: unknown gate kind 'NANDD'\n"
                + "  y = NANDD(a)\n"
                + "      ^\n"
                + "  hint: did you mean NAND?");
  }

  @Test
  void anUndrivenNetThatReachesNoOutputIsAWarning() throws IOException {
    read("INPUT(a)\nOUTPUT(a)\nq = DFF(floating)\n");
    assertThat(warnings).singleElement().asString().contains("3:9: net 'floating' has no driver");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "# nothing|empty",
        "<!DOCTYPE html>|a web page",
        "module top(a, b);|Verilog",
        ".model top|BLIF",
        "y = LUT 0x100 (a, b, c)|more than the 8 rows",
        "y = DFFRSE(a, b, gnd, gnd, gnd)|must be gnd"
      })
  void namesWhatIsWrong(String text, String cause) {
    assertThatThrownBy(() -> read(text))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(cause);
  }

  @Test
  void aChainOfAMillionGatesLoads() throws IOException {
    StringBuilder text = new StringBuilder("INPUT(n0)\nOUTPUT(n1000000)\n");
    for (int i = 1_000_000; i > 0; i--) {
      text.append('n').append(i).append(" = NOT(n").append(i - 1).append(")\n");
    }
    assertThat(read(text.toString()).defaultPeriod()).isEqualTo(1_000_100);
  }

  @Test
  void stopsAtItsLimits() throws IOException {
    assertThatThrownBy(
            () -> read("INPUT(a)\ny = AND(a" + ",a".repeat(NetlistBuilder.MAX_FANIN) + ")"))
        .hasMessageContaining("1 to 100000 pins");
    byte[] endlessLine = gzip("a".repeat(1 << 20).getBytes(UTF_8), 4000);
    assertThatThrownBy(() -> read(endlessLine, MuxOrder.ABC))
        .hasMessageContaining("limit of 16 MiB");
    byte[] endlessComments = gzip(("#".repeat(1 << 20) + "\n").getBytes(UTF_8), 4000);
    assertThatThrownBy(() -> read(endlessComments, MuxOrder.ABC))
        .hasMessageContaining("limit of 1024 MiB");
  }
}
