package org.gatewarp.simulator.kernel.timed.internal;

import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.simulator.kernel.Outbox;
import org.gatewarp.simulator.kernel.Waveform;
import org.gatewarp.simulator.logic.Fragment;

/** Events carry 0, 1 and x, so a z goes to other fragments as an x with a mark. */
public final class Exports {
  private static final byte[] FLOATS = {Rows.Z};

  private Exports() {}

  static void send(Outbox outbox, Fragment fragment, int net, long time, int value) {
    outbox.send(
        fragment.routes(), net, time, Rows.read(value), value == Rows.Z ? FLOATS : Outbox.PLAIN);
  }

  static void cancel(Outbox outbox, Fragment fragment, int net, long time, int restored) {
    outbox.cancel(
        fragment.routes(),
        net,
        time,
        Rows.read(restored),
        restored == Rows.Z ? FLOATS : Outbox.PLAIN);
  }

  /** Returns the value of an event as a {@link Waveform} takes it. */
  public static int received(int value, byte[] payload) {
    return value == Logic.X && payload.length > 0 ? Waveform.FLOATING : value;
  }
}
