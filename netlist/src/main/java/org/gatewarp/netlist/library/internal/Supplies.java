package org.gatewarp.netlist.library.internal;

import java.util.regex.Pattern;
import org.gatewarp.netlist.Logic;

/** The usual names of power and ground. */
public final class Supplies {
  private static final Pattern POWER =
      Pattern.compile(
          "(?i)[ad]?vdd(io|[ad])?\\d?|vcc[ad]?\\d?|v[ad]?pwr(in)?|(ka|lowlv)pwr|vpb|vnw");
  private static final Pattern GROUND =
      Pattern.compile("(?i)[ad]?vss(io|[ad])?\\d?|[adv]?gnd|vnb|vpw");

  private Supplies() {}

  /** Returns 1 for the name of power, 0 for that of ground, and x for any other. */
  public static byte levelOf(String name) {
    return POWER.matcher(name).matches()
        ? Logic.ONE
        : GROUND.matcher(name).matches() ? Logic.ZERO : Logic.X;
  }

  public static boolean isSupply(String name) {
    return levelOf(name) != Logic.X;
  }
}
