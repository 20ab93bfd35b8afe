package org.gatewarp.verify.why.internal;

import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.simulator.ChangeListener;
import org.gatewarp.simulator.Violation;
import org.gatewarp.simulator.kernel.timed.state.internal.KernelListener;
import org.gatewarp.simulator.logic.Change;
import org.jspecify.annotations.Nullable;

/**
 * Every net's value at any tick of a run. It holds the changes of two stretches of cycles, and runs
 * others again as they are asked for.
 */
public final class History implements AutoCloseable {
  private static final int USUAL_CHANGES = 1 << 20;

  final Netlist netlist;
  final long period;
  private final Tape tape;
  private final ArrayDeque<Stretch> held = new ArrayDeque<>();
  private long cycles = 2;

  /** Some cycles' changes, net by net, each as {@code time << 2 | value}. */
  private final class Stretch implements KernelListener {
    final long start = tape.run().time();
    final Tape.Past before = tape.past().copy();
    final @Nullable LongArrayList[] changes = new LongArrayList[before.values().length];
    final Map<Integer, TreeMap<Long, Violation>> violations = new HashMap<>();
    long end;
    long size;

    @Override
    public void changed(long time, int change) {
      LongArrayList own = changes[Change.net(change)];
      own = own == null ? new LongArrayList(2) : own;
      own.add(time << 2 | Change.to(change));
      changes[Change.net(change)] = own;
      size++;
    }

    @Override
    public void violated(long time, int net, int check, long slack) {
      violations
          .computeIfAbsent(net, unused -> new TreeMap<>())
          .put(time, Violation.of(netlist, time, net, check, slack));
    }

    long latest(int net, long time) {
      LongArrayList own = changes[net];
      int found = own == null ? -1 : own.binarySearch(time << 2 | 3);
      int index = found < 0 ? -found - 2 : found;
      return own == null || index < 0
          ? before.changed()[net] << 2 | before.values()[net]
          : own.get(index);
    }
  }

  /** Takes over a tape. */
  public History(Tape tape) {
    this.tape = tape;
    netlist = tape.netlist;
    period = tape.period;
  }

  /** Whether the run gets as far as a tick. */
  public boolean reaches(long time) {
    return time >= 0 && stretch(time).end > time;
  }

  /** Returns the end of the run, once a tick has turned out to lie past it. */
  public long end() {
    return tape.run().time();
  }

  private Stretch stretch(long time) {
    for (Stretch stretch : held) {
      if (stretch.start <= time && time < stretch.end) {
        return stretch;
      }
    }
    long last = time / period;
    tape.seek(Math.max(0, last + 1 - cycles));
    Stretch stretch = new Stretch();
    tape.witness(stretch);
    tape.seek(last + 1);
    tape.witness(KernelListener.DEAF);
    stretch.end = tape.run().time();
    // A search that keeps going back gets ever longer stretches.
    cycles = stretch.size + cycles < USUAL_CHANGES / 2 ? 2 * cycles : Math.max(1, cycles / 2);
    held.addFirst(stretch);
    if (held.size() > 2) {
      held.removeLast();
    }
    return stretch;
  }

  /** Returns a net's value after a tick, which may be {@link Rows#Z}. */
  public int value(int net, long time) {
    return time < 0 ? Logic.X : (int) stretch(time).latest(net, time) & 3;
  }

  /** Returns the last tick, up to this one, at which a net changed, or -1. */
  public long lastChange(int net, long time) {
    return time < 0 ? -1 : stretch(time).latest(net, time) >> 2;
  }

  /**
   * Tells a listener all the values as the cycle of one tick starts, and all the changes up to
   * another.
   */
  public void tell(long from, long to, ChangeListener listener) {
    tape.seek(from / period);
    listener.begin(period);
    byte[] values = tape.past().values();
    IntStream.range(0, values.length)
        .forEach(net -> listener.change(Math.max(0, tape.run().time() - 1), net, values[net]));
    tape.witness(
        new KernelListener() {
          @Override
          public void changed(long time, int change) {
            listener.change(time, Change.net(change), (byte) Change.to(change));
          }
        });
    tape.seek(to / period + 1);
    tape.witness(KernelListener.DEAF);
    listener.end(Math.min(to, end()));
  }

  /** Returns the last violation, up to a tick, of the cell that drives a net. */
  @Nullable Violation lastViolation(int net, long time) {
    Stretch stretch = stretch(time);
    Map.Entry<Long, Violation> recent =
        stretch.violations.getOrDefault(net, new TreeMap<>()).floorEntry(time);
    return recent == null ? stretch.before.violations().get(net) : recent.getValue();
  }

  @Override
  public void close() {
    tape.close();
  }
}
