package org.gatewarp.simulator.kernel.timed.rules.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.NetlistReader;
import org.gatewarp.simulator.run.internal.Stepper;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * What a vendor's table makes of the x that a run starts with, by the rules in docs/netlists.md.
 */
class StartUpTest {
  private static final int PERIOD = 100;
  private static final String MODELS =
      """
      primitive flop (q, c, d); output q; reg q; input c, d;
        table r 0 : ? : 0; r 1 : ? : 1; (x1) 1 : ? : 1; n ? : ? : -; ? * : ? : -; endtable
      endprimitive
      primitive follow (q, c, d); output q; reg q; input c, d; initial q = 1;
        table ? 0 : ? : 1; ? 1 : ? : 0; endtable
      endprimitive
      """;

  @TempDir Path folder;

  /** Each change is a tick, and then the values of the clock and the data. */
  @ParameterizedTest
  @CsvSource({
    "flop, false, x, 1:x1 5:11, x",
    "flop, true, x, 1:x1 5:11, 1",
    "flop, true, 0, 1:x1 5:11, 0",
    "flop, false, x, 1:x1 100:11, x",
    "flop, false, x, 1:x1 101:11, 1",
    "flop, false, 0, 1:00 100:x0, 0",
    "flop, false, 0, 1:00 101:x0, x",
    "follow, true, x, 5:xx, 1",
    "follow, true, x, 5:x1, 0"
  })
  void onlyUnderAHostDoesTheFirstXCountLikeAnyOther(
      String type, boolean hosted, char init, String changes, String expected) throws IOException {
    Path design =
        Files.writeString(
            folder.resolve("t.v"),
            MODELS + "module t(input c, d, output q); " + type + " u(q, c, d); endmodule");
    NetlistReader reader = new NetlistReader(List.of(design)).top("t");
    Netlist netlist = (hosted ? reader.bridged() : reader.timedInputs()).read();
    Stepper run = new Stepper(netlist, PERIOD, (byte) Logic.parse(init));
    for (String change : changes.split(" ")) {
      String[] sides = change.split(":");
      run.runTo(Long.parseLong(sides[0]), Long.MAX_VALUE);
      for (int column = 0; column < 2; column++) {
        run.drive(Long.parseLong(sides[0]), column, Logic.parse(sides[1].charAt(column)));
      }
    }
    run.runTo(2 * PERIOD, Long.MAX_VALUE);
    run.held().release(run.held().waiting(), run.lastTick());
    run.runTo(3 * PERIOD, Long.MAX_VALUE);
    assertThat(run.bits(new int[] {netlist.output(0)})).isEqualTo(expected);
  }
}
