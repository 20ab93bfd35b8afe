package org.gatewarp.simulator.worker;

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
import org.gatewarp.simulator.epoch.Epoch;
import org.gatewarp.simulator.epoch.Message;
import org.gatewarp.simulator.protocol.Transport;
import org.jspecify.annotations.Nullable;

/** The threads of one run, and the queues between them. */
final class ThreadTeam implements Team {
  private final List<Mailbox> mailboxes = new ArrayList<>();

  /** Reports, and the failures of workers. */
  private final BlockingQueue<Object> news = new LinkedBlockingQueue<>();

  private final CountDownLatch ready;
  private volatile boolean stopped;

  private record Letter(@Nullable Mailbox sender, Message message) {}

  private ThreadTeam(List<Plan> plans) {
    ready = new CountDownLatch(plans.size());
    plans.forEach(plan -> mailboxes.add(new Mailbox(plan)));
  }

  static ThreadTeam start(List<Plan> plans) {
    ThreadTeam team = new ThreadTeam(plans);
    try {
      team.mailboxes.forEach(mailbox -> mailbox.thread.start());
      team.ready.await();
      return team;
    } catch (InterruptedException e) {
      team.close();
      throw RunFailedException.interrupted(e);
    }
  }

  @Override
  public boolean crowded() {
    return mailboxes.size() > Runtime.getRuntime().availableProcessors();
  }

  @Override
  public void grant(Epoch epoch) {
    mailboxes.forEach(mailbox -> mailbox.put(new Letter(null, epoch)));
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
      for (Mailbox mailbox : mailboxes) {
        mailbox.thread.join();
      }
    } catch (InterruptedException e) {
      interrupted = true;
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  private final class Mailbox implements Transport {
    private final Queue<Letter> letters = new ConcurrentLinkedQueue<>();
    private final AtomicInteger undelivered = new AtomicInteger();
    private final Thread thread;
    private volatile boolean asleep;

    Mailbox(Plan plan) {
      thread = new Thread(() -> work(plan), "gatewarp-worker-" + plan.worker());
      thread.setDaemon(true);
      thread.setUncaughtExceptionHandler((unused, failure) -> news.add(failure));
    }

    private void work(Plan plan) {
      DutyCycle duty;
      try {
        duty = new DutyCycle(plan, this, news::add);
      } finally {
        ready.countDown();
      }
      duty.run(plan.workers(), () -> stopped);
    }

    void put(Letter letter) {
      letters.add(letter);
      if (asleep) {
        LockSupport.unpark(thread);
      }
    }

    @Override
    public void send(int worker, Message message) {
      undelivered.incrementAndGet();
      mailboxes.get(worker).put(new Letter(this, message));
    }

    @Override
    public int undelivered() {
      return undelivered.get();
    }

    @Override
    public @Nullable Message poll() {
      Letter letter = letters.poll();
      if (letter == null) {
        return null;
      }
      if (letter.sender != null) {
        letter.sender.undelivered.decrementAndGet();
      }
      return letter.message;
    }

    @Override
    public void await(long nanos) {
      asleep = true;
      if (letters.isEmpty()) {
        LockSupport.parkNanos(nanos);
      }
      asleep = false;
    }
  }
}
