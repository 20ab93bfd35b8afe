package org.gatewarp.simulator.output;

import java.io.IOException;
import java.io.Writer;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.simulator.ChangeListener;
import org.gatewarp.simulator.epoch.Snapshot;

/** Counts each net's toggles and its time at each value, and writes them as SAIF. */
public final class Activity implements ChangeListener {
  private final Netlist netlist;
  private final byte[] values;
  private final long[] since;
  private final long[][] timeAt;
  private final long[][] togglesTo;
  private long duration;

  public Activity(Netlist netlist) {
    this.netlist = netlist;
    values = Snapshot.unknown(netlist.circuit().netCount()).values();
    since = new long[values.length];
    timeAt = new long[3][values.length];
    togglesTo = new long[2][values.length];
  }

  @Override
  public void change(long time, int net, byte value) {
    timeAt[values[net]][net] += time - since[net];
    if (values[net] + value == 1) {
      togglesTo[value][net]++;
    }
    values[net] = value;
    since[net] = time;
  }

  @Override
  public void end(long time) {
    duration = time;
    for (int net = 0; net < values.length; net++) {
      change(time, net, values[net]);
    }
  }

  /** Returns how often a net went from 0 straight to 1. */
  public long rises(int net) {
    return togglesTo[Logic.ONE][net];
  }

  /** Returns how often a net went from 1 straight to 0. */
  public long falls(int net) {
    return togglesTo[Logic.ZERO][net];
  }

  /** Writes a backward SAIF file, once the run is over. Glitches count as toggles. */
  public void writeSaif(Writer out) throws IOException {
    out.write(
        """
        (SAIFILE
        (SAIFVERSION "2.0")
        (DIRECTION "backward")
        (PROGRAM_NAME "Gatewarp")
        (DIVIDER / )
        (TIMESCALE 1 ps)
        """);
    out.write("(DURATION " + duration + ")\n");
    out.write("(INSTANCE " + escaped(netlist.name()) + "\n  (NET\n");
    for (int net : netlist.visibleNets()) {
      out.write(
          "    ("
              + escaped(netlist.netName(net))
              + " (T0 "
              + timeAt[Logic.ZERO][net]
              + ") (T1 "
              + timeAt[Logic.ONE][net]);
      out.write(
          ") (TX " + timeAt[Logic.X][net] + ") (TC " + (rises(net) + falls(net)) + ") (IG 0))\n");
    }
    out.write("  )\n)\n)\n");
  }

  private static String escaped(String name) {
    return name.replaceAll("\\s", "_").replaceAll("\\W", "\\\\$0");
  }
}
