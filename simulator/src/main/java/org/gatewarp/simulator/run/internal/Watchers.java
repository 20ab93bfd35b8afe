package org.gatewarp.simulator.run.internal;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.gatewarp.simulator.ChangeListener;
import org.gatewarp.simulator.Watch;
import org.gatewarp.simulator.output.internal.JoiningListener;
import org.gatewarp.simulator.output.internal.WaveLayout;
import org.gatewarp.simulator.run.Job;
import org.gatewarp.simulator.watch.internal.CountListener;
import org.gatewarp.simulator.watch.internal.Observation;

/** A run's listeners to nets, sorted by what they need. */
public final class Watchers {
  public final List<ChangeListener> ofChanges;
  public final List<CountListener> ofCounts;

  public Watchers(List<ChangeListener> all) {
    ofChanges = all.stream().filter(listener -> !(listener instanceof CountListener)).toList();
    ofCounts =
        all.stream()
            .filter(CountListener.class::isInstance)
            .map(CountListener.class::cast)
            .toList();
  }

  /**
   * Returns all that they need together.
   *
   * @param start when the run starts; a window that has opened by then stays open
   */
  public Observation observation(int netCount, long period, long start, boolean counts) {
    List<Watch> watches = ofChanges.stream().map(ChangeListener::watch).toList();
    BitSet nets = new BitSet();
    watches.forEach(watch -> IntStream.range(0, netCount).filter(watch.nets()).forEach(nets::set));
    long from = watches.stream().mapToLong(Watch::from).min().orElse(0);
    long to = Math.min(Job.END_OF_TIME, watches.stream().mapToLong(Watch::to).max().orElse(0));
    return new Observation(
        nets.cardinality() == netCount
            ? new long[0]
            : Arrays.copyOf(nets.toLongArray(), netCount / Long.SIZE + 1),
        // The values before a window stand in for changes, so a listener must have heard of none.
        start > 0 ? 0 : Math.max(0, from) / period * period,
        (to + period - 1) / period * period,
        counts);
  }

  /** Returns the listeners' files, unless any of them needs the changes themselves. */
  public List<WaveLayout> files() {
    return ofChanges.stream().allMatch(JoiningListener.class::isInstance)
        ? ofChanges.stream().map(listener -> ((JoiningListener) listener).layout()).toList()
        : List.of();
  }
}
