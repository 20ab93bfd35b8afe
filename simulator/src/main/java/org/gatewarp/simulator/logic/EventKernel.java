package org.gatewarp.simulator.logic;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.function.IntUnaryOperator;
import org.apiguardian.api.API;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Kind;
import org.gatewarp.simulator.epoch.Changes;

/**
 * Unit-delay event simulation of a fragment's gates, a tick at a time. It holds the values as they
 * were at the last tick, and the changes that are pending for the next. Time, inputs and flip-flops
 * are the caller's business.
 */
@API(status = API.Status.INTERNAL)
public final class EventKernel {
  private static final VarHandle EIGHT_BYTES =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final long LOW_BITS = 0x0101010101010101L;

  private final Fragment fragment;
  private final int[] readerStart;
  private final int[] readers;
  private final byte[] owned;
  private final byte[] values;

  /** The value in a {@link Tally} here includes the pending change. */
  private final int[] tallies;

  private final int[] pending;
  private final int[] touched;
  private final IntUnaryOperator valueOfNet;

  /** The step in which each irregular gate was last evaluated, as those may be very wide. */
  private final long[] evaluatedIn;

  private int pendingCount;
  private long steps;

  public EventKernel(Fragment fragment) {
    this.fragment = fragment;
    Readers gates = Readers.of(fragment.circuit(), Kind::isGate);
    readerStart = gates.start();
    readers = gates.gates();
    owned = fragment.owned();
    int nets = fragment.nets();
    values = new byte[nets];
    tallies = new int[nets];
    boolean irregular = false;
    for (int net = 0; net < nets; net++) {
      values[net] = (byte) fragment.openingValue(net, -1);
      tallies[net] = Tally.opening(fragment, net);
      irregular |= net >= fragment.sources() && Tally.output(tallies[net]) == Tally.IRREGULAR;
    }
    pending = new int[nets + 1];
    touched = new int[readers.length];
    evaluatedIn = new long[irregular ? nets : 0];
    valueOfNet = net -> values[net];
  }

  /** Returns the values at the last tick. The array is the kernel's own. */
  public byte[] values() {
    return values;
  }

  /** Returns the pending {@link Change}s, in an array that is the kernel's own. */
  public int[] pending() {
    return pending;
  }

  public int pendingCount() {
    return pendingCount;
  }

  /** Gives a net a value from the next tick on. A net may change once a tick. */
  public void drive(int net, int value) {
    int old = tallies[net] & 3;
    tallies[net] ^= old ^ value;
    pending[pendingCount] = Change.of(net, old, value);
    pendingCount += Change.differ(old, value);
  }

  /** Drives a range of nets, none with a pending change. Quiet stretches go eight at a time. */
  public void driveAll(byte[] next, int from, int to) {
    int net = from;
    for (; net + Long.BYTES <= to; net += Long.BYTES) {
      long differing = (long) EIGHT_BYTES.get(next, net) ^ (long) EIGHT_BYTES.get(values, net);
      differing = (differing | differing >>> 1) & LOW_BITS;
      for (; differing != 0; differing &= differing - 1) {
        int changed = net + Long.numberOfTrailingZeros(differing) / Byte.SIZE;
        drive(changed, next[changed]);
      }
    }
    for (; net < to; net++) {
      drive(net, next[net]);
    }
  }

  /** Drives the nets from {@code from} up to {@code to} with their opening values at a tick. */
  public void driveOpening(int from, int to, int tick) {
    for (int net = from; net < to; net++) {
      drive(net, fragment.openingValue(net, tick));
    }
  }

  /** Evaluates the LUTs after the first tick: a constant one needs no input to leave x. */
  public void evaluateTables() {
    Circuit circuit = fragment.circuit();
    for (int gate = fragment.sources(); gate < values.length; gate++) {
      if (circuit.kind(gate) == Kind.LUT) {
        drive(gate, circuit.evaluate(gate, valueOfNet));
      }
    }
  }

  /** Applies the pending changes, works out the next ones, and returns how many were owned. */
  public int step() {
    int ownedChanges = 0;
    int count = 0;
    for (int i = 0; i < pendingCount; i++) {
      int change = pending[i];
      int net = Change.net(change);
      int delta = Tally.delta(change);
      values[net] = (byte) Change.to(change);
      ownedChanges += owned[net];
      for (int j = readerStart[net], end = readerStart[net + 1]; j < end; j++) {
        int gate = readers[j];
        tallies[gate] += delta;
        touched[count++] = gate;
      }
    }
    evaluate(count);
    return ownedChanges;
  }

  /** A gate that was touched twice finds its change already pending the second time. */
  private void evaluate(int count) {
    steps++;
    int changes = 0;
    for (int i = 0; i < count; i++) {
      int gate = touched[i];
      int tally = tallies[gate];
      int old = tally & 3;
      int value = Tally.output(tally);
      if (value == Tally.IRREGULAR) {
        value = evaluatedIn[gate] == steps ? old : fragment.circuit().evaluate(gate, valueOfNet);
        evaluatedIn[gate] = steps;
      }
      tallies[gate] = tally ^ old ^ value;
      pending[changes] = Change.of(gate, old, value);
      changes += Change.differ(old, value);
    }
    pendingCount = changes;
  }

  /** Forgets the pending changes. */
  public void dropPending() {
    for (int i = 0; i < pendingCount; i++) {
      tallies[Change.net(pending[i])] ^= Change.from(pending[i]) ^ Change.to(pending[i]);
    }
    pendingCount = 0;
  }

  /** Takes back the last change that was applied to its net. Nothing may be pending. */
  public void undo(int change) {
    int net = Change.net(change);
    values[net] = (byte) Change.from(change);
    tallies[net] ^= Change.from(change) ^ Change.to(change);
    for (int j = readerStart[net]; j < readerStart[net + 1]; j++) {
      tallies[readers[j]] -= Tally.delta(change);
    }
  }

  /** Records those of the changes from {@code from} up to {@code to} that are on owned nets. */
  public void record(int[] changes, int from, int to, long time, Changes.Builder waves) {
    for (int i = from; i < to; i++) {
      int net = Change.net(changes[i]);
      if (owned[net] != 0) {
        waves.add(time, fragment.globalNets()[net], Change.to(changes[i]));
      }
    }
  }
}
