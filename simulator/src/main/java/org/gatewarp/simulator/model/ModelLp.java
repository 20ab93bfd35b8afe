package org.gatewarp.simulator.model;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.TreeSet;
import org.gatewarp.netlist.diagnostic.RunFailedException;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.kernel.Lp;
import org.gatewarp.simulator.kernel.Outbox;
import org.gatewarp.simulator.ledger.Counter;
import org.gatewarp.simulator.ledger.Ledger;
import org.gatewarp.simulator.ledger.Phase;
import org.gatewarp.simulator.schedule.Window;
import org.jspecify.annotations.Nullable;

/**
 * One process under Time Warp. A step is all its events at one time. Its state is saved every few
 * steps, and a rollback restores the last copy and runs forward again in silence.
 */
final class ModelLp extends Lp {
  private static final int STEPS_PER_CHECKPOINT = 8;

  private final ModelKernel kernel;
  private final Actor actor;
  private final Ledger ledger;
  private final TreeSet<Event> pending = new TreeSet<>(Event.ORDER);

  /** The steps since the last checkpoint that was committed. */
  private final ArrayDeque<Step> log = new ArrayDeque<>();

  private final ArrayDeque<Step> uncommitted = new ArrayDeque<>();
  private long lastExecuted = -1;
  private int sinceCheckpoint;

  /** A step. If the model's code threw, that counts only once the step is committed. */
  private static final class Step {
    final long time;
    final List<Event> events;
    final Actor.@Nullable State before;
    final int count;
    int[] receivers = {};
    @Nullable RunFailedException failure;

    Step(long time, List<Event> events, Actor.@Nullable State before) {
      this.time = time;
      this.events = events;
      this.before = before;
      count = events.size();
    }
  }

  ModelLp(ModelKernel kernel, Actor actor, Window window, Ledger ledger) {
    super(window);
    this.kernel = kernel;
    this.actor = actor;
    this.ledger = ledger;
  }

  Actor actor() {
    return actor;
  }

  void accept(Event event) {
    pending.add(event);
    if (event.time <= lastExecuted) {
      noteStraggler(event.time);
    }
  }

  void cancel(Event event) {
    if (!pending.remove(event)) {
      noteStraggler(event.time);
      Iterator<Step> steps = uncommitted.descendingIterator();
      for (boolean found = false; !found; ) {
        found = steps.next().events.remove(event);
      }
    }
  }

  @Override
  protected long pendingTime() {
    return lastExecuted < 0 ? 0 : pending.isEmpty() ? Kernel.NEVER : pending.first().time;
  }

  @Override
  protected long step(Outbox outbox) {
    long time = pendingTime();
    List<Event> events = new ArrayList<>(1);
    while (!pending.isEmpty() && pending.first().time == time) {
      events.add(pending.pollFirst());
    }
    lastExecuted = time;
    ModelLoad.charge(ledger, kernel.model, events.size());
    ModelLoad.Mode mode = kernel.load.mode();
    if (mode != ModelLoad.Mode.TIME_WARP) {
      (mode == ModelLoad.Mode.CHECKED ? runTwice(time, events) : actor.run(time, events))
          .forEach(kernel::deliver);
      ledger.count(Counter.COMMITTED_EVENTS, events.size());
      return events.size();
    }
    Step step = new Step(time, events, sinceCheckpoint == 0 ? checkpoint() : null);
    sinceCheckpoint = (sinceCheckpoint + 1) % STEPS_PER_CHECKPOINT;
    log.add(step);
    uncommitted.add(step);
    kernel.steps++;
    step.receivers =
        ArrivalOrderKernel.send(
            run(step), kernel.model, kernel.load.workers(), actor.self(), time + 1, outbox);
    return step.count;
  }

  private Actor.State checkpoint() {
    long begun = ledger.beginSample();
    Actor.State state = actor.save(kernel.kryo);
    ledger.endSample(Phase.CHECKPOINT, begun);
    return state;
  }

  private List<Event> run(Step step) {
    try {
      return actor.run(step.time, step.events);
    } catch (Actor.HandlerException e) {
      step.failure = e;
      return List.of();
    }
  }

  private List<Event> runTwice(long time, List<Event> events) {
    Actor.State before = actor.save(kernel.kryo);
    actor.run(time, events);
    byte[] first = actor.fingerprint(kernel.kryo);
    actor.restore(before, kernel.kryo);
    List<Event> sent = actor.run(time, events);
    ledger.count(Counter.ROLLBACKS, 1);
    if (!Arrays.equals(first, actor.fingerprint(kernel.kryo))) {
      throw new ModelCheckException(
          "process "
              + actor.self()
              + " did something else at time "
              + time
              + " when it was rolled back and run again, so it keeps state outside its fields");
    }
    return sent;
  }

  @Override
  protected long undo(long time, Outbox outbox) {
    long undone = 0;
    Actor.State state = null;
    while (!uncommitted.isEmpty() && uncommitted.getLast().time >= time) {
      Step step = uncommitted.removeLast();
      log.removeLast();
      kernel.steps--;
      undone += step.count;
      pending.addAll(step.events);
      state = step.before;
      // Events to itself may lie in later steps or in the queue; by now all are in the queue.
      for (int worker : step.receivers) {
        outbox.cancel(worker, actor.self(), step.time + 1, 0, Outbox.PLAIN);
      }
    }
    ArrayDeque<Step> replay = new ArrayDeque<>();
    for (Iterator<Step> steps = log.descendingIterator();
        state == null;
        state = replay.getFirst().before) {
      replay.addFirst(steps.next());
    }
    actor.restore(state, kernel.kryo);
    replay.forEach(this::run);
    ModelLoad.charge(ledger, kernel.model, replay.size());
    sinceCheckpoint = replay.size() % STEPS_PER_CHECKPOINT;
    lastExecuted = log.isEmpty() ? time - 1 : log.getLast().time;
    return undone;
  }

  @Override
  protected long commit(long time) {
    long events = 0;
    while (!uncommitted.isEmpty() && uncommitted.getFirst().time < time) {
      Step step = uncommitted.removeFirst();
      if (step.failure != null) {
        throw step.failure;
      }
      kernel.steps--;
      events += step.count;
      while (step.before != null && !log.getFirst().equals(step)) {
        log.removeFirst();
      }
    }
    return events;
  }

  @Override
  protected boolean hasUncommitted() {
    return !uncommitted.isEmpty();
  }

  @Override
  protected boolean overBudget() {
    return kernel.overBudget();
  }
}
