package org.gatewarp.netlist.design;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Collectors;
import org.gatewarp.netlist.NetlistReader;
import org.gatewarp.netlist.ReaderTest;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Nets with several drivers, against the tables of IEEE 1364, section 4.6. */
class SharedNetsTest extends ReaderTest {
  /** The tables' rows and columns are 0, 1, x and z. An output shows z as x. */
  @ParameterizedTest
  @CsvSource({
    "wire,0xx0 x1x1 xxxx 01xx",
    "wand,0000 01x1 0xxx 01xx",
    "wor,01x0 1111 x1xx 01xx",
    "tri0,0xx0 x1x1 xxxx 01x0",
    "tri1,0xx0 x1x1 xxxx 01x1"
  })
  void twoDrivers(String type, String table) {
    List<String> drives = List.of("01", "11", "x1", "00");
    String vectors =
        drives.stream()
            .flatMap(one -> drives.stream().map(other -> one + other))
            .collect(Collectors.joining(" "));
    NetlistReader reader =
        verilog(
            "module t(input a, e, b, f, output y); "
                + type
                + " n; bufif1 (n, a, e), (n, b, f); buf (y, n); endmodule");
    assertThat(outputs(reader, vectors).replace(" ", "")).isEqualTo(table.replace(" ", ""));
  }
}
