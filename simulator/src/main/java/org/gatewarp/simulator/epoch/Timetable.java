package org.gatewarp.simulator.epoch;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import org.apiguardian.api.API;
import org.gatewarp.simulator.logic.NetStates;
import org.gatewarp.simulator.watch.internal.NetCounts;
import org.gatewarp.simulator.watch.internal.Observation;
import org.jspecify.annotations.Nullable;

/** The epochs that a worker has been granted and has not yet answered. */
@API(status = API.Status.INTERNAL)
public final class Timetable {
  private final Shape shape;
  private final List<Draft> drafts = new ArrayList<>();
  private final ArrayDeque<Changes.Builder> spare = new ArrayDeque<>();

  /** The epochs from one snapshot to the next share their counts, which go out with the last. */
  private @Nullable NetCounts counts;

  /**
   * The size of a worker's epochs and results.
   *
   * @param inputs the width of a vector
   * @param samples how many outputs this worker samples
   * @param nets how many nets it holds
   * @param waves whether it reports the changes that {@code observation} wants
   * @param explicit whether the netlist is, so that a snapshot has {@link NetStates} too
   * @param init what storage holds at time 0
   */
  public record Shape(
      long period,
      int inputs,
      int samples,
      int nets,
      boolean waves,
      boolean explicit,
      long inputDelay,
      byte init,
      Observation observation) {
    /** Makes one that reports every change or none, and counts nothing. */
    public Shape(
        long period,
        int inputs,
        int samples,
        int nets,
        boolean waves,
        boolean explicit,
        long inputDelay,
        byte init) {
      this(period, inputs, samples, nets, waves, explicit, inputDelay, init, Observation.PLAIN);
    }

    /** Returns the same for other listeners. */
    public Shape observing(Observation other) {
      return new Shape(period, inputs, samples, nets, waves, explicit, inputDelay, init, other);
    }
  }

  public Timetable(Shape shape) {
    this.shape = shape;
  }

  public Shape shape() {
    return shape;
  }

  public long period() {
    return shape.period;
  }

  public boolean waves() {
    return shape.waves;
  }

  public void grant(Epoch epoch) {
    if (counts == null && shape.observation.counts()) {
      counts = new NetCounts(shape.nets);
    }
    Changes.Builder changes = null;
    if (shape.waves && shape.observation.overlaps(epoch.start(), epoch.end())) {
      changes = spare.isEmpty() ? newChanges() : spare.pop();
    }
    drafts.add(new Draft(epoch, shape, changes, counts));
    counts = epoch.snapshot() ? null : counts;
  }

  /** Returns an empty list for the changes of the nets that are watched. */
  public Changes.Builder newChanges() {
    return new Changes.Builder(shape.observation, 0);
  }

  /** Returns the draft of the epoch that holds a time which is granted and not yet answered. */
  public Draft at(long time) {
    int index = 0;
    while (drafts.get(index).end() <= time) {
      index++;
    }
    return drafts.get(index);
  }

  public Draft oldest() {
    return drafts.get(0);
  }

  /** Ends the oldest epoch. */
  public Results finishOldest() {
    Draft draft = drafts.remove(0);
    Results results = draft.finish();
    Changes.Builder changes = draft.changes();
    if (changes != null) {
      changes.clear();
      spare.push(changes);
    }
    return results;
  }
}
