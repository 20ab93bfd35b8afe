package org.gatewarp.simulator.epoch;

import java.util.ArrayList;
import java.util.List;
import org.apiguardian.api.API;
import org.gatewarp.simulator.logic.NetStates;

/** The epochs that a worker has been granted and has not yet answered. */
@API(status = API.Status.INTERNAL)
public final class Timetable {
  private final Shape shape;
  private final List<Draft> drafts = new ArrayList<>();

  /**
   * The size of a worker's epochs and results.
   *
   * @param inputs the width of a vector
   * @param samples how many outputs this worker samples
   * @param nets how many nets it holds
   * @param waves whether it reports every change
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
      byte init) {}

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
    drafts.add(new Draft(epoch, shape));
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
    return drafts.remove(0).finish();
  }
}
