package org.gatewarp.verify.signoff.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.simulator.Violation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WaiversTest {
  @TempDir Path folder;

  private Waivers read(String text) throws IOException {
    return Waivers.read(Files.writeString(folder.resolve("w"), text));
  }

  @Test
  void aSampleOfVersionOneOpensWithItsVersionLineOrWithout() throws IOException {
    String sample =
        """
        # Accepted at the review.
        removal * until 100ns # reset leaves with the clock
        SETUP core/sync?, other\tuntil 2 us
        * cdc   # a #2 synchronizer
        """;
    for (String text : List.of(sample, "\ufeffversion 1\r\n" + sample.replace("\n", "\r\n"))) {
      Waivers waivers = read(text);
      BiFunction<String, Long, Integer> count =
          (what, time) ->
              waivers
                  .of(
                      new Violation(
                          time, what.split(" ")[1], what.split(" ")[0] + " of D to CK", -1))
                  .size();
      assertThat(waivers.all())
          .extracting(Waivers.Waiver::reason)
          .containsExactly("reset leaves with the clock", "", "a #2 synchronizer");
      assertThat(
              List.of(
                  count.apply("removal a", 100_000L),
                  count.apply("setup core/sync1", 2_000_000L),
                  count.apply("setup other", 0L),
                  count.apply("width cdc/first", 1L << 50)))
          .containsOnly(1);
      assertThat(
              List.of(
                  count.apply("removal a", 100_001L),
                  count.apply("recovery a", 0L),
                  count.apply("hold other", 0L),
                  count.apply("setup core/sync12", 0L),
                  count.apply("hold cdc2", 0L)))
          .containsOnly(0);
    }
  }

  @Test
  void aBadLineIsNamed() {
    Map.of(
            "\nsetpu * # r",
            "w:2:1: expected a check",
            "hold # r",
            "w:1:5: expected the instances",
            "hold * until soon",
            "w:1:14: expected ticks",
            "hold * until",
            "expected ticks",
            "version 2",
            "reads waivers of version 1")
        .forEach(
            (text, error) ->
                assertThatThrownBy(() -> read(text))
                    .isInstanceOf(InputException.class)
                    .hasMessageContaining(error));
  }
}
