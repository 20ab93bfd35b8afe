package org.gatewarp.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Random;
import org.gatewarp.simulator.epoch.Epoch;
import org.gatewarp.simulator.epoch.Message;
import org.gatewarp.simulator.protocol.Bundle;
import org.gatewarp.simulator.protocol.Transport;
import org.gatewarp.simulator.worker.Plan;
import org.gatewarp.simulator.worker.Report;
import org.gatewarp.simulator.worker.Team;
import org.gatewarp.simulator.worker.Worker;
import org.gatewarp.simulator.worker.WorkerLostException;
import org.gatewarp.simulator.worker.internal.Agent;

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
  private long nanos;
  private int longestQueue;
  private int slowdownOfLast = 1;

  public SeededPool(int size, long seed, boolean multicasts, int losses) {
    this.size = size;
    this.random = new Random(seed);
    this.multicasts = multicasts;
    this.losses = losses;
  }

  public long nanos() {
    return nanos;
  }

  /** Returns the most messages that ever waited on one link. */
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
    return new SteppedTeam(plans);
  }

  private record Delayed(Message message, long due) {}

  private final class SteppedTeam implements Team {
    private final List<Agent> workers = new ArrayList<>();
    private final List<Station> stations = new ArrayList<>();
    private final ArrayDeque<Report> reports = new ArrayDeque<>();
    private final int longestDelay = 1 << random.nextInt(7);
    private final long nanosPerStep = 1000L << random.nextInt(10);
    private long steps;

    SteppedTeam(List<Plan> plans) {
      for (Plan plan : plans) {
        stations.add(new Station(plan.worker(), plans.size()));
        workers.add(Worker.of(plan, stations.get(plan.worker()), reports::add, () -> nanos));
      }
    }

    private Delayed delay(Message message) {
      return new Delayed(message, steps + random.nextInt(longestDelay));
    }

    @Override
    public void grant(Epoch epoch) {
      stations.forEach(station -> station.links.get(workers.size()).add(delay(epoch)));
    }

    @Override
    public void send(int worker, Message message) {
      stations.get(worker).links.get(workers.size()).add(delay(message));
    }

    @Override
    public Report nextReport() {
      if (losses > 0 && size > 1 && random.nextInt(4 * size) == 0) {
        losses--;
        int lost = --size;
        if (lost < workers.size()) {
          workers.set(lost, () -> false);
        }
        reports.removeIf(report -> report.worker() == lost);
        throw new WorkerLostException("a worker is lost", size, lost < workers.size() ? lost : -1);
      }
      while (reports.isEmpty()) {
        assertThat(++steps).as("steps, unless the workers are stuck").isLessThan(MOST_STEPS);
        nanos += nanosPerStep;
        int chosen = random.nextInt(workers.size());
        if (chosen < workers.size() - 1 || random.nextInt(slowdownOfLast) == 0) {
          workers.get(chosen).step();
        }
      }
      return reports.remove();
    }

    @Override
    public void close() {}

    private final class Station implements Transport {
      /** From each worker, and last from the coordinator. */
      final List<ArrayDeque<Delayed>> links = new ArrayList<>();

      final PriorityQueue<Delayed> air = new PriorityQueue<>(Comparator.comparing(Delayed::due));
      final int self;

      Station(int self, int count) {
        this.self = self;
        while (links.size() <= count) {
          links.add(new ArrayDeque<>());
        }
      }

      @Override
      public void send(int worker, Message message) {
        ArrayDeque<Delayed> link = stations.get(worker).links.get(self);
        link.add(delay(message));
        longestQueue = Math.max(longestQueue, link.size());
      }

      @Override
      public boolean multicast(Bundle bundle) {
        for (Station station : stations) {
          if (station != this && random.nextInt(10) > 0) {
            station.air.add(delay(bundle));
          }
        }
        return true;
      }

      @Override
      public int undelivered() {
        int count = 0;
        for (Station station : stations) {
          count += station.links.get(self).size();
        }
        return count;
      }

      @Override
      public Message poll() {
        if (!air.isEmpty() && air.peek().due <= steps) {
          return air.remove().message;
        }
        for (ArrayDeque<Delayed> link : links) {
          if (!link.isEmpty() && link.peek().due <= steps) {
            return link.remove().message;
          }
        }
        return null;
      }

      @Override
      public void await(long wait) {
        throw new AssertionError("a worker must never block");
      }
    }
  }
}
