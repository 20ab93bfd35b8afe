package org.gatewarp.cli;

import java.nio.file.Path;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.Ticks;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.vectors.internal.StartingState;
import org.jspecify.annotations.Nullable;

/**
 * What storage holds at time 0.
 *
 * @param value for all that nothing else gives one
 * @param dump the dump to take values from at a tick, if any
 */
record Init(byte value, boolean random, @Nullable Path dump, long tick) {
  static final String LABEL = "0|1|x|random|DUMP@TIME";

  /** Takes a dump as from some folder. */
  static Init parse(String text, Path folder) {
    int at = text.lastIndexOf('@');
    if (at > 0) {
      return new Init(
          Logic.ZERO,
          false,
          folder.resolve(text.substring(0, at)),
          Ticks.parse(text.substring(at + 1)));
    }
    Usage.reject(
        !text.matches("[01xX]|random"),
        "expected 0, 1 or x, random, or DUMP@TIME, not " + Diagnostic.quote(text));
    return new Init(
        (byte) Math.max(Logic.ZERO, Logic.parse(text.charAt(0))), text.equals("random"), null, 0);
  }

  Netlist applyTo(Netlist netlist, long seed, String scope, Streams streams) {
    return dump != null
        ? StartingState.fromDump(
            netlist, dump, scope, tick, warning -> streams.say(warning.asWarning()))
        : random ? StartingState.random(netlist, seed) : netlist;
  }

  /** Picocli asks for it at every start, and the JVM is slow to make a record's own. */
  @Override
  public String toString() {
    return dump != null ? dump + "@" + tick : random ? "random" : Logic.text(new byte[] {value});
  }
}
