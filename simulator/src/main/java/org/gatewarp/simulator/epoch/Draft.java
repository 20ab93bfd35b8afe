package org.gatewarp.simulator.epoch;

import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import org.apiguardian.api.API;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.simulator.logic.Fragment;
import org.gatewarp.simulator.logic.NetStates;
import org.gatewarp.simulator.output.internal.EncodedWaves;
import org.gatewarp.simulator.watch.internal.NetCounts;
import org.jspecify.annotations.Nullable;

/**
 * One worker's results of an epoch, while it runs. Samples and state need no rollback: whoever
 * executes their tick again overwrites them.
 */
@API(status = API.Status.INTERNAL)
public final class Draft {
  private final Epoch epoch;
  private final Timetable.Shape shape;
  private final long firstVector;
  private final long firstSample;
  private final byte[] samples;
  private final byte[] state;
  private final Changes.@Nullable Builder changes;
  private final LongArrayList violations = new LongArrayList(0);
  private final @Nullable NetCounts counts;
  private final Map<Integer, long[]> events = new TreeMap<>();
  private long netChanges;
  private long quietUntil;

  Draft(
      Epoch epoch,
      Timetable.Shape shape,
      Changes.@Nullable Builder changes,
      @Nullable NetCounts counts) {
    this.epoch = epoch;
    this.shape = shape;
    firstVector = (epoch.start() + shape.period() - 1) / shape.period();
    firstSample = epoch.start() / shape.period();
    samples = new byte[epoch.cyclesEnded(shape.period()) * shape.samples()];
    state =
        new byte
            [epoch.snapshot() ? shape.nets() * (shape.explicit() ? 1 + NetStates.BYTES : 1) : 0];
    this.changes = changes;
    this.counts = counts;
  }

  public long end() {
    return epoch.end();
  }

  public byte[] vectors() {
    return epoch.vectors();
  }

  public Changes moves() {
    return epoch.moves();
  }

  /** Returns where a cycle's row starts in {@link #vectors}. */
  public int vectorRow(long cycle) {
    return (int) (cycle - firstVector) * shape.inputs();
  }

  public byte[] samples() {
    return samples;
  }

  /** Returns where a cycle's row starts in {@link #samples}. */
  public int sampleRow(long cycle) {
    return (int) (cycle - firstSample) * shape.samples();
  }

  /** Whether {@link #state} must be filled with the values just before this time. */
  public boolean wantsStateAt(long time) {
    return epoch.snapshot() && time == epoch.end();
  }

  /** Stores a fragment's outputs at the end of a cycle, and its state if that is wanted. */
  public void sample(long cycle, Fragment fragment, byte[] values) {
    int place = sampleRow(cycle) + fragment.offsets().sample();
    for (int net : fragment.outputNets()) {
      samples[place++] = values[net];
    }
    if (wantsStateAt((cycle + 1) * shape.period())) {
      System.arraycopy(values, 0, state, fragment.offsets().state(), values.length);
    }
  }

  /** Returns where committed violations of timing checks go; see {@link Results}. */
  public LongArrayList violations() {
    return violations;
  }

  public byte[] state() {
    return state;
  }

  /** Sets the events that go with a fragment's state; see {@link NetStates}. */
  public void setEvents(Fragment fragment, long[] words) {
    events.put(fragment.offsets().state(), words);
  }

  /** Returns where committed changes go, or null if only their number is wanted. */
  public Changes.@Nullable Builder changes() {
    return changes;
  }

  /** Returns where nets are counted, by their places in {@link #state}, or null if they are not. */
  public @Nullable NetCounts counts() {
    return counts;
  }

  /** Whether anyone wants more of the changes than their number. */
  public boolean isWatched() {
    return changes != null || counts != null;
  }

  /** Takes a committed change of one of a fragment's nets. */
  public void record(Fragment fragment, long time, int net, int from, int to) {
    if (counts != null) {
      counts.change(fragment.offsets().state() + net, Rows.read(from), Rows.read(to), time, 1);
    }
    recordChange(fragment, time, net, to);
  }

  /** As {@link #record}, for a kernel that keeps its own counts. */
  public void recordChange(Fragment fragment, long time, int net, int to) {
    if (changes != null && fragment.owned()[net] != 0) {
      changes.add(time, fragment.globalNets()[net], to);
    }
  }

  /** Notes when a fragment next has work after the epoch. Either all say so, or none. */
  public void expect(long time) {
    quietUntil = quietUntil == 0 ? time : Math.min(quietUntil, time);
  }

  public void countChanges(long committed) {
    netChanges += committed;
  }

  Results finish() {
    return new Results(
        samples,
        NetStates.withEvents(
            state, events.values().stream().flatMapToLong(Arrays::stream).toArray()),
        changes == null ? Changes.NONE : changes.build(),
        netChanges,
        violations.toArray(),
        counts == null || !epoch.snapshot() ? new long[0] : counts.words(),
        EncodedWaves.NONE,
        quietUntil);
  }
}
