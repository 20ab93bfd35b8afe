package org.gatewarp.netlist.stil.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.NetlistReader;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.vectors.internal.TestProgram;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StilFileTest {
  private static final String PATTERNS =
      """
      STIL 1.0 { Design 2005; }
      Header { Title "t"; History { Ann {* a "quote, a // and
        a second line *} } }
      Signals { ck In; s[0..1] In { ScanIn; } "o[0]" Out; o[1] Out { ScanOut 3; } }
      SignalGroups { si = 's[0..1]'; so = '"o[0]" + o[1]'; all = 'ck + si + so'; ins = 'all - so'; }
      Timing { WaveformTable t { Period '1e-8s'; Waveforms {
        ins { 01N { '0ns' ForceDown/U/N; } } ck { P { '0ns' D; '5ns' U; '7.5ns' D; } }
        so { LHXT { '0ns' X; '4ns' L/H/X/T; } } } } }
      ScanStructures { ScanChain c { ScanLength 3; ScanIn s[1]; ScanOut o[1]; ScanCells f0 ! f1 "top.f2"; } }
      PatternBurst b { PatList { p; } }
      PatternExec { PatternBurst b; }
      Procedures { load { W t; C { ins = 000; so = \\r2 X; } V { so = ##; } Shift { V { ck = P; si = ##; so = ##; } } } }
      MacroDefs { idle { W t; Loop 2 { V { all = 0%%XX; } } } }
      Pattern p {
        Macro idle { si = 1N; }
        "pattern 0": V { so = TX; }
        "pattern 1": Call load { s[0] = 1; s[1] = 101; o[0] = HL; o[1] = XLH; }
        V { ck = 1; }
      }
      """;

  @TempDir Path folder;

  private Waves read(String text) throws IOException {
    Path design =
        Files.writeString(
            folder.resolve("t.v"),
            "module t(input ck, input [0:1] s, output [0:1] o); and (o[0], ck, s[0]); not (o[1],"
                + " s[1]); endmodule");
    Netlist netlist = new NetlistReader(List.of(design)).timedInputs().read();
    return new StilFile(Files.writeString(folder.resolve("t.stil"), text), warning -> {})
        .waves(netlist);
  }

  @Test
  void padsShortChainsAndRestoresWhatAProcedureSet() throws IOException {
    Waves waves = read(PATTERNS);
    TestProgram program = waves.program();
    List<String> events = new ArrayList<>();
    String last = "";
    for (int moment = 0; moment < program.moments(); moment++) {
      for (int event = program.firstEvent(moment);
          event < program.firstEvent(moment + 1);
          event++) {
        events.add(
            program.time(moment) / 500 / 2.0
                + " "
                + (program.isStrobe(event)
                    ? "o" + program.column(event)
                    : List.of("ck", "s0", "s1").get(program.column(event)))
                + "="
                + "01xz".charAt(program.value(event)));
        last =
            program.isStrobe(event) && program.column(event) == 1
                ? waves.describe(moment, event, "o[1]")
                : last;
      }
    }
    assertThat(String.join(", ", events))
        .isEqualTo(
            "0.0 ck=0, 0.0 s0=1, 24.0 o0=z, 30.0 s0=0, 30.0 s1=0, 34.0 o0=1, 40.0 s1=1, 44.0 o0=0,"
                + " 44.0 o1=0, 45.0 ck=1, 47.5 ck=0, 50.0 s1=0, 54.0 o1=1, 55.0 ck=1, 57.5 ck=0,"
                + " 60.0 s0=1, 60.0 s1=1, 65.0 ck=1, 67.5 ck=0, 70.0 ck=1, 70.0 s1=x, 74.0 o0=z");
    assertThat(last)
        .isEqualTo("pattern 1 (line 17, cycle 5), port o[1], cell f0 as pattern 0 left it");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "V { ck = 1; }|Goto there;|18|not supported as a statement",
        "V { ck = 1; }|V { ck = Q; }|18|has no waveform Q",
        "V { ck = 1; }|V { si = 101; }|18|3 characters for 2",
        "V { ck = 1; }|V { si = \\h 3; }|18|not supported in data",
        "V { ck = 1; }|V { ck = \\r99999999 0; }|18|limit",
        "V { ck = 1; }|Loop 9999999 { Loop 9999999 { V { } } }|18|limit",
        "V { ck = 1; }|Call lode;|18|did you mean load",
        "V { ck = 1; }|Macro idle { ck = 01; }|18|does not take all the data",
        "W t; Loop 2|Macro idle; Loop 2|13|call themselves",
        "'5ns' U|'5ns+d' U|7|a plain time",
        "'5ns' U|'15ns' U|7|end of its period",
        "L/H/X/T|l/h/X/T|8|not supported as an event",
        "ck In;|ck In; extra In;|4|no In port",
        "PatternExec|Include|11|not supported as a block"
      })
  void whatIsNotSupportedIsRefusedWithItsLine(String good, String bad, int line, String cause) {
    assertThatThrownBy(() -> read(PATTERNS.replace(good, bad)))
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll("t.stil:" + line + ":", cause);
  }

  @Test
  void damageIsReadOrRefusedWithAPlace() throws IOException {
    Random random = new Random(1);
    int refused = 0;
    for (int i = 0; i < 1500; i++) {
      int at = random.nextInt(PATTERNS.length());
      int from = random.nextInt(PATTERNS.length() - 12);
      String damaged =
          PATTERNS.substring(0, at)
              + PATTERNS.substring(from, from + random.nextInt(3) * random.nextInt(6))
              + (i % 20 == 0
                  ? ""
                  : PATTERNS.substring(
                      Math.min(PATTERNS.length(), at + random.nextInt(3) * random.nextInt(6))));
      try {
        assertThat(read(damaged).program().cycles()).isPositive();
      } catch (InputException e) {
        assertThat(e.diagnostics().get(0).location()).as(damaged).isNotNull();
        refused++;
      }
    }
    assertThat(refused).isBetween(500, 1400);
  }
}
