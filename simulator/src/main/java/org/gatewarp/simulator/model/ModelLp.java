package org.gatewarp.simulator.model;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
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
 * steps, or at each if that is cheap, and a rollback restores the last copy and runs forward again
 * in silence.
 */
final class ModelLp extends Lp {
  private static final int STEPS_PER_CHECKPOINT = 8;
  private static final int[] NOBODY = {};

  private final ModelKernel kernel;
  private final Actor actor;
  private final Ledger ledger;
  private final EventHeap pending = new EventHeap();

  /** The steps are linked both ways, back to the last checkpoint that may be needed. */
  private @Nullable Step last;

  private @Nullable Step firstUncommitted;

  private long lastExecuted = -1;
  private long lastCommitted = -1;
  private int sinceCheckpoint;

  /** A step. If the model's code threw, that counts only once the step is committed. */
  private static final class Step {
    final long time;
    final List<Event> events;
    final Actor.@Nullable State before;
    final int count;
    List<Event> sent = List.of();
    int[] receivers = NOBODY;
    @Nullable Step previous;
    @Nullable Step next;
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
      Step step = requireNonNull(last);
      while (!step.events.removeIf(event::isSameAs)) {
        step = requireNonNull(step.previous);
      }
    }
  }

  @Override
  protected long pendingTime() {
    return lastExecuted < 0 ? 0 : pending.firstTime();
  }

  @Override
  protected long step(Outbox outbox) {
    long time = pendingTime();
    List<Event> events = new ArrayList<>(1);
    while (pending.firstTime() == time) {
      events.add(pending.removeFirst(actor.self()));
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
    sinceCheckpoint = actor.isFlat() ? 0 : (sinceCheckpoint + 1) % STEPS_PER_CHECKPOINT;
    step.previous = last;
    if (last != null) {
      last.next = step;
    }
    last = step;
    firstUncommitted = firstUncommitted == null ? step : firstUncommitted;
    kernel.steps++;
    send(step, outbox);
    return step.count;
  }

  private void send(Step step, Outbox outbox) {
    step.sent = run(step);
    boolean leaves = false;
    for (int i = 0; i < step.sent.size(); i++) {
      if (kernel.isFor(step.sent.get(i))) {
        kernel.deliver(step.sent.get(i));
      } else {
        leaves = true;
      }
    }
    if (leaves) {
      step.receivers =
          ArrivalOrderKernel.send(
              step.sent, kernel.model, kernel.load.workers(), actor.self(), step.time + 1, outbox);
    }
  }

  private Actor.State checkpoint() {
    long begun = ledger.beginSample();
    Actor.State state = actor.save(kernel.copier);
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
    Actor.State before = actor.save(kernel.copier);
    byte[] first = actor.fingerprint(kernel.copier, actor.run(time, events));
    actor.restore(before, kernel.copier);
    List<Event> sent = actor.run(time, events);
    ledger.count(Counter.ROLLBACKS, 1);
    if (!Arrays.equals(first, actor.fingerprint(kernel.copier, sent))) {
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
    for (; last != null && last.time >= time; last = last.previous) {
      Step step = last;
      firstUncommitted = step.equals(firstUncommitted) ? null : firstUncommitted;
      kernel.steps--;
      undone += step.count;
      step.events.forEach(pending::add);
      state = step.before;
      // Events to itself may lie in later steps or in the queue; by now all are in the queue.
      for (Event event : step.sent) {
        if (kernel.isFor(event)) {
          kernel.cancel(event);
        }
      }
      for (int worker : step.receivers) {
        outbox.cancel(worker, actor.self(), step.time + 1, 0, Outbox.PLAIN);
      }
    }
    if (last != null) {
      last.next = null;
    }
    ArrayDeque<Step> replay = new ArrayDeque<>(0);
    for (Step step = last; state == null; step = step.previous) {
      replay.addFirst(requireNonNull(step));
      state = step.before;
    }
    actor.restore(state, kernel.copier);
    replay.forEach(this::run);
    ModelLoad.charge(ledger, kernel.model, replay.size());
    sinceCheckpoint = replay.size() % STEPS_PER_CHECKPOINT;
    lastExecuted = last == null ? lastCommitted : last.time;
    return undone;
  }

  @Override
  protected long commit(long time) {
    long events = 0;
    while (firstUncommitted != null && firstUncommitted.time < time) {
      Step step = firstUncommitted;
      firstUncommitted = step.next;
      // Or a dead step that has grown old would keep all the later ones from being collected.
      step.next = null;
      lastCommitted = step.time;
      if (step.failure != null) {
        throw step.failure;
      }
      kernel.steps--;
      events += step.count;
      step.previous = step.before == null ? step.previous : null;
    }
    last = firstUncommitted == null && sinceCheckpoint == 0 ? null : last;
    return events;
  }

  @Override
  protected boolean hasUncommitted() {
    return firstUncommitted != null;
  }

  @Override
  protected long uncommittedFrom() {
    return firstUncommitted == null ? Kernel.NEVER : firstUncommitted.time;
  }

  @Override
  protected boolean overBudget() {
    return kernel.overBudget();
  }
}
