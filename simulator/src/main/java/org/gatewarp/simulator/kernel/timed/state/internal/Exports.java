package org.gatewarp.simulator.kernel.timed.state.internal;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.kernel.Outbox;
import org.gatewarp.simulator.kernel.Waveform;
import org.gatewarp.simulator.logic.Change;
import org.gatewarp.simulator.logic.Fragment;

/**
 * A fragment's output queue. Between two ticks, what stands on the ports of an exported net is all
 * of its changes so far, and then the one that is scheduled. So a change is always sent before its
 * time, and either loop can go on from where the other stopped.
 *
 * <p>The event loop keeps that true with {@link #send} and {@link #cancel}. The level loop, and a
 * return to a saved state, <em>restate</em> the nets from some tick on, and only the differences
 * are sent.
 *
 * <p>Events carry 0, 1 and x, so a z goes to other fragments as an x with a mark.
 */
public final class Exports implements KernelListener {
  private static final byte[] FLOATS = {Rows.Z};

  private final Fragment.Routes routes;
  private final int[] nets;

  /** By the place of a net's first route: what stands, and from when it has yet to be restated. */
  private final Waveform[] standing;

  private final long[] doubtfulFrom;

  public Outbox outbox = Outbox.NOWHERE;
  public long committed;

  /** The ticks at hand are being run a second time, and their changes have been sent already. */
  public boolean muted;

  public Exports(Fragment fragment, long start) {
    routes = fragment.routes();
    nets = IntStream.range(0, fragment.nets()).filter(routes::exports).toArray();
    standing = new Waveform[routes.ports().length];
    doubtfulFrom = new long[standing.length];
    committed = start;
    for (int net : nets) {
      standing[routes.start()[net]] = new Waveform(fragment, net, start);
    }
  }

  /** Returns the value of an event as a {@link Waveform} takes it. */
  public static int received(int value, byte[] payload) {
    return value == Logic.X && payload.length > 0 ? Waveform.FLOATING : value;
  }

  private static byte[] mark(int value) {
    return value == Rows.Z ? FLOATS : Outbox.PLAIN;
  }

  @Override
  public boolean watches() {
    return nets.length > 0 && !muted;
  }

  @Override
  public boolean wants(int net) {
    return routes.exports(net);
  }

  /** Sends a change that has been scheduled, unless it stands already. */
  public void send(int net, long time, int value) {
    int event = value == Rows.Z ? Waveform.FLOATING : value;
    if (!muted && wants(net) && standing[routes.start()[net]].put(time, event, committed)) {
      outbox.send(routes, net, time, Rows.read(value), mark(value));
    }
  }

  /** Takes back the latest event of a net, which is at this time. */
  public void cancel(int net, long time) {
    if (!muted && wants(net)) {
      Waveform events = standing[routes.start()[net]];
      if (events.put(time, Outbox.ANTI, committed)) {
        outbox.cancel(routes, net, time, Rows.read(events.lastValue(0)), mark(events.lastValue(0)));
      }
    }
  }

  /** Starts to restate all the nets from a tick on. */
  public void restateFrom(long time) {
    Arrays.fill(doubtfulFrom, time);
  }

  @Override
  public void changed(long time, int change) {
    restate(Change.net(change), time, Change.to(change));
  }

  /** Ends the restating, with the changes that are scheduled. */
  public void restateScheduled(KernelState state, Loop loop) {
    for (int i = 0; !muted && i < nets.length; i++) {
      restate(nets[i], state.due[nets[i]], loop.expected(nets[i]));
    }
  }

  /**
   * Cancels a net's events that are yet to be restated, but for this one, which may be at never.
   */
  private void restate(int net, long time, int value) {
    Waveform events = standing[routes.start()[net]];
    long from = doubtfulFrom[routes.start()[net]];
    while (events.lastTime(0) >= from
        && !(events.lastTime(0) == time
            && events.lastValue(0) == value
            && events.lastTime(1) < from)) {
      cancel(net, events.lastTime(0));
    }
    if (time != Kernel.NEVER) {
      send(net, time, value);
      doubtfulFrom[routes.start()[net]] = time + 1;
    }
  }
}
