package org.gatewarp.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import org.gatewarp.simulator.epoch.Epoch;
import org.gatewarp.simulator.epoch.Message;
import org.gatewarp.simulator.ledger.internal.Meter;
import org.gatewarp.simulator.stepping.internal.SteppedTeam;
import org.gatewarp.simulator.stepping.internal.World;
import org.gatewarp.simulator.worker.Plan;
import org.gatewarp.simulator.worker.Report;
import org.gatewarp.simulator.worker.Team;
import org.gatewarp.simulator.worker.WorkerLostException;

/**
 * Steps workers on the calling thread under a seeded schedule. Links delay messages by any amount
 * but keep their order; multicast loses and reorders bundles; a worker may be lost.
 */
public final class SeededPool implements WorkerPool {
  private static final long MOST_STEPS = 20_000_000;

  private final Random random;
  private final boolean multicasts;
  private int size;
  private int losses;
  private final Meter clock = new Meter(work -> 0);
  private int longestQueue;
  private int slowdownOfLast = 1;

  public SeededPool(int size, long seed, boolean multicasts, int losses) {
    this.size = size;
    this.random = new Random(seed);
    this.multicasts = multicasts;
    this.losses = losses;
  }

  public long nanos() {
    return clock.getAsLong();
  }

  /** Returns the most messages of one worker that ever waited. */
  public int longestQueue() {
    return longestQueue;
  }

  public void slowLastWorker(int times) {
    slowdownOfLast = times;
  }

  @Override
  public int size() {
    return size;
  }

  @Override
  public String transport() {
    return "seeded";
  }

  @Override
  public boolean mayLoseWorkers() {
    return losses > 0;
  }

  @Override
  public boolean multicasts() {
    return multicasts;
  }

  @Override
  public Team start(List<Plan> plans) {
    return new Schedule(plans);
  }

  private final class Schedule implements Team, World {
    private final int longestDelay = 1 << random.nextInt(7);
    private final int nanosPerStep = 1000 << random.nextInt(10);
    private final int workers;
    private final SteppedTeam team;
    private long steps;

    Schedule(List<Plan> plans) {
      workers = plans.size();
      team = new SteppedTeam(plans, this, clock);
    }

    @Override
    public Meter meter(int worker) {
      return new Meter(work -> 0);
    }

    @Override
    public long arrival(int from, int to, long sent, long bytes) {
      return sent + (long) nanosPerStep * random.nextInt(longestDelay);
    }

    @Override
    public int buffered() {
      return 0;
    }

    @Override
    public long pause(int worker) {
      assertThat(++steps).as("steps, unless the workers are stuck").isLessThan(MOST_STEPS);
      longestQueue = Math.max(longestQueue, team.unread(worker));
      return (long)
          (nanosPerStep
              * workers
              * random.nextExponential()
              * (worker == workers - 1 ? slowdownOfLast : 1));
    }

    @Override
    public boolean losesMulticast() {
      return random.nextInt(10) == 0;
    }

    @Override
    public void grant(Epoch epoch) {
      team.grant(epoch);
    }

    @Override
    public void send(int worker, Message message) {
      team.send(worker, message);
    }

    @Override
    public Report nextReport() {
      if (losses > 0 && size > 1 && random.nextInt(4 * size) == 0) {
        losses--;
        int lost = --size;
        if (lost < workers) {
          team.lose(lost);
        }
        throw new WorkerLostException("a worker is lost", size, lost < workers ? lost : -1);
      }
      return team.nextReport();
    }

    @Override
    public void close() {}
  }
}
