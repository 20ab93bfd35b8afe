package org.gatewarp.simulator.worker;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.gatewarp.netlist.diagnostic.Causes;
import org.gatewarp.netlist.diagnostic.RunFailedException;
import org.gatewarp.simulator.Scheduling;
import org.gatewarp.simulator.epoch.Epoch;
import org.gatewarp.simulator.epoch.Message;
import org.gatewarp.simulator.protocol.Transport;
import org.jspecify.annotations.Nullable;

/** The threads of one run, and the queues between them. */
final class ThreadTeam implements Team {
  private final Mailbox[] mailboxes;

  private final List<Host> hosts = new ArrayList<>();

  /** Reports, and the failures of workers. */
  private final BlockingQueue<Object> news = new LinkedBlockingQueue<>();

  private final CountDownLatch ready;
  private volatile boolean stopped;

  private record Letter(int worker, Message message) {}

  /**
   * Letters for one thread's workers, which cross between cores together, and their sender's count.
   */
  private record Parcel(AtomicInteger undelivered, List<Letter> letters) {}

  private ThreadTeam(List<Plan> plans) {
    int each = workersPerThread(plans, Runtime.getRuntime().availableProcessors());
    for (int first = 0; first < plans.size(); first += each) {
      hosts.add(new Host(plans.subList(first, first + each)));
    }
    mailboxes = new Mailbox[plans.size()];
    ready = new CountDownLatch(hosts.size());
  }

  /**
   * Workers that outnumber the cores share threads, in equal groups, since taking turns is cheaper
   * than being switched. Fixed schedulers and added latency are for studying workers that run
   * independently, so those keep a thread each.
   */
  private static int workersPerThread(List<Plan> plans, int cores) {
    Tuning tuning = plans.get(0).tuning();
    if (tuning.scheduling().scheme() != Scheduling.Scheme.ADAPTIVE || tuning.latencyNanos() > 0) {
      return 1;
    }
    int each = Math.max(1, plans.size() / cores);
    while (plans.size() % each != 0) {
      each--;
    }
    return each;
  }

  static ThreadTeam start(List<Plan> plans) {
    ThreadTeam team = new ThreadTeam(plans);
    try {
      team.hosts.forEach(host -> host.thread.start());
      team.ready.await();
      return team;
    } catch (InterruptedException e) {
      team.close();
      throw RunFailedException.interrupted(e);
    }
  }

  @Override
  public boolean crowded() {
    return mailboxes.length > Runtime.getRuntime().availableProcessors();
  }

  @Override
  public void grant(Epoch epoch) {
    for (Host host : hosts) {
      List<Letter> letters =
          host.plans.stream().map(plan -> new Letter(plan.worker(), epoch)).toList();
      host.post(new Parcel(new AtomicInteger(), letters));
    }
  }

  @Override
  public void send(int worker, Message message) {
    mailboxes[worker].host.post(
        new Parcel(new AtomicInteger(), List.of(new Letter(worker, message))));
  }

  @Override
  public Report nextReport() {

    try {
      Object next = news.take();
      if (next instanceof Throwable failure) {
        throw new RunFailedException("a worker thread failed: " + Causes.of(failure), failure);
      }
      return (Report) next;
    } catch (InterruptedException e) {
      throw RunFailedException.interrupted(e);
    }
  }

  @Override
  public void close() {
    stopped = true;
    // Even an interrupted run waits for its threads, or they would slow the next one.
    boolean interrupted = Thread.interrupted();
    try {
      for (Host host : hosts) {
        host.thread.join();
      }
    } catch (InterruptedException e) {
      interrupted = true;
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  /** A thread, and the workers that it runs. */
  private final class Host {
    private final Queue<Parcel> parcels = new ConcurrentLinkedQueue<>();
    private final List<Plan> plans;
    private final Thread thread;

    private volatile boolean asleep;

    Host(List<Plan> plans) {
      this.plans = plans;
      thread =
          new Thread(
              () -> prepare().run(hosts.size(), () -> stopped),
              "gatewarp-worker-" + plans.get(0).worker());
      thread.setDaemon(true);
      thread.setUncaughtExceptionHandler((unused, failure) -> news.add(failure));
    }

    DutyCycle prepare() {
      try {
        // Made here, they share no cache line with those of another thread.
        plans.forEach(plan -> mailboxes[plan.worker()] = new Mailbox(this));
        return new DutyCycle(plans, plan -> mailboxes[plan.worker()], news::add);
      } finally {
        ready.countDown();
      }
    }

    /** Any thread may call this. */
    void post(Parcel parcel) {
      parcel.undelivered.addAndGet(parcel.letters.size());
      parcels.add(parcel);
      if (asleep) {
        LockSupport.unpark(thread);
      }
    }

    void unpack() {
      for (Parcel parcel = parcels.poll(); parcel != null; parcel = parcels.poll()) {
        for (Letter letter : parcel.letters) {
          mailboxes[letter.worker].inbox.add(letter.message);
        }
        parcel.undelivered.addAndGet(-parcel.letters.size());
      }
    }

    void sleep(long nanos) {
      asleep = true;
      if (parcels.isEmpty()
          && plans.stream().allMatch(plan -> mailboxes[plan.worker()].inbox.isEmpty())) {
        LockSupport.parkNanos(nanos);
      }
      asleep = false;
    }
  }

  /** One worker's end of the queues. Only its host's thread touches it. */
  private final class Mailbox implements Transport {
    private final ArrayDeque<Message> inbox = new ArrayDeque<>();
    private final AtomicInteger undelivered = new AtomicInteger();
    private final @Nullable Parcel[] unposted = new Parcel[hosts.size()];
    private final Host host;

    Mailbox(Host host) {
      this.host = host;
    }

    @Override
    public void send(int worker, Message message) {
      int to = worker / host.plans.size();
      if (hosts.get(to) == host) {
        mailboxes[worker].inbox.add(message);
        return;
      }
      Parcel parcel = unposted[to];
      if (parcel == null) {
        parcel = new Parcel(undelivered, new ArrayList<>(host.plans.size() + 1));
        unposted[to] = parcel;
      }
      parcel.letters.add(new Letter(worker, message));
    }

    @Override
    public void flush() {
      for (int to = 0; to < unposted.length; to++) {
        Parcel parcel = unposted[to];
        if (parcel != null) {
          unposted[to] = null;
          hosts.get(to).post(parcel);
        }
      }
    }

    @Override
    public int undelivered() {
      return undelivered.get();
    }

    @Override
    public @Nullable Message poll() {
      if (inbox.isEmpty()) {
        host.unpack();
      }
      return inbox.poll();
    }

    @Override
    public void await(long nanos) {
      host.sleep(nanos);
    }
  }
}
