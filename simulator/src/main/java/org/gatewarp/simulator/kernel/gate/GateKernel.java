package org.gatewarp.simulator.kernel.gate;

import org.apiguardian.api.API;
import org.gatewarp.simulator.Scheduling;
import org.gatewarp.simulator.epoch.Draft;
import org.gatewarp.simulator.epoch.Epoch;
import org.gatewarp.simulator.epoch.Results;
import org.gatewarp.simulator.epoch.Timetable;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.kernel.Outbox;
import org.gatewarp.simulator.kernel.Waveform;
import org.gatewarp.simulator.kernel.gate.GateCalendar.Bucket;
import org.gatewarp.simulator.ledger.Counter;
import org.gatewarp.simulator.ledger.Ledger;
import org.gatewarp.simulator.ledger.internal.Meter;
import org.gatewarp.simulator.logic.Fragment;
import org.gatewarp.simulator.schedule.Allowance;
import org.gatewarp.simulator.schedule.Window;
import org.jspecify.annotations.Nullable;

/** Runs a worker's gate LPs, smallest timestamp first, and feeds them vectors and messages. */
@API(status = API.Status.INTERNAL)
public final class GateKernel implements Kernel {
  private static final int ENTRIES_PER_NET = 4;
  private static final int SPARE_ENTRIES = 4096;

  private final Fragment fragment;
  private final Timetable timetable;
  private final Ledger ledger;
  private final NetHistory history;
  private final GateCalendar calendar = new GateCalendar();
  private final Gates gates;

  /** An import's events wait here until their time comes, which keeps its history short. */
  private final Waveform[] inboxes;

  /** A gate is too small to learn a window of its own, so a worker's gates share one. */
  private final Window window = new Window(1);

  private final long period;
  private final long tightBudget;
  private long budget;
  private @Nullable ExecutionChances chances;
  private long nextCycle;
  private long sampledCycles;
  private long committed;
  private boolean isStalled;
  private long executedBefore;
  private int compactAt = SPARE_ENTRIES;

  public GateKernel(Fragment fragment, Timetable timetable, long firstCycle, Ledger ledger) {
    this(fragment, new int[0], timetable, firstCycle, ledger);
  }

  /** The same, with so many branch LPs on each net. */
  public GateKernel(
      Fragment fragment, int[] branches, Timetable timetable, long firstCycle, Ledger ledger) {
    this.fragment = fragment;
    this.timetable = timetable;
    this.ledger = ledger;
    period = timetable.period();
    nextCycle = firstCycle;
    sampledCycles = firstCycle;
    committed = firstCycle * period;
    tightBudget = (long) ENTRIES_PER_NET * fragment.nets() + SPARE_ENTRIES;
    gates = new Gates(fragment, branches, calendar, ledger, committed, period);
    history = gates.history();
    inboxes = new Waveform[fragment.imports()];
    for (int port = 0; port < inboxes.length; port++) {
      inboxes[port] = new Waveform(fragment, fragment.inputs() + port, committed);
      calendar.at(committed).arrivals.add(port);
      calendar.at(committed + 1).arrivals.add(port);
    }
  }

  @Override
  public void grant(Epoch epoch) {
    timetable.grant(epoch);
  }

  @Override
  public void receive(int port, long time, int value, byte[] payload) {
    if (inboxes[port].put(time, value, committed)) {
      calendar.at(time).arrivals.add(port);
    }
  }

  @Override
  public long nextTime() {
    return Math.min(calendar.firstTime(), nextCycle * period);
  }

  @Override
  public long execute(Allowance allowance, Outbox outbox) {
    long windowEnd = window.end(allowance.safe());
    long limit = Math.min(allowance.horizon(), windowEnd);
    long undoneBefore = gates.undone();
    long vectors = 0;
    long evaluations = 0;
    long first = gates.executed();
    budget = allowance.budget() == Scheduling.TIGHT ? tightBudget : allowance.budget();
    while (gates.executed() - first < allowance.events()) {
      long time = nextTime();
      long reach = history.standing() > budget ? allowance.gvt() + TICKS_OVER_BUDGET : NEVER;
      if (time >= Math.min(limit, reach)) {
        if (time >= windowEnd) {
          window.heldBack(allowance.safe());
        }
        ledger.count(Counter.BUDGET_STALLS, time < limit && !isStalled ? 1 : 0);
        isStalled = time < limit;
        break;
      }
      isStalled = false;
      if (time == nextCycle * period) {
        if (vectors++ == allowance.chances()) {
          break;
        }
        applyVector(time);
      }

      long visitUntil =
          allowance.visit() == Allowance.Visit.WHOLE_WINDOW ? Math.min(limit, reach) : 0;
      long room = Math.max(0, allowance.events() - (gates.executed() - first));
      evaluations += Math.max(1, run(calendar.at(time), allowance, room, visitUntil, outbox));
    }
    if (chances != null) {
      chances.endBatch(calendar);
    }
    window.executed(gates.executed() - executedBefore);
    window.undone(gates.undone() - undoneBefore);
    ledger.count(Counter.EXECUTED_EVENTS, gates.executed() - executedBefore);
    executedBefore = gates.executed();
    ledger.did(Meter.Work.EVENT, (double) evaluations);
    return Math.max(gates.executed() - first, Long.signum(evaluations));
  }

  private void applyVector(long time) {
    Draft draft = timetable.at(time);
    int row = draft.vectorRow(nextCycle++);
    for (int net = 0; net < fragment.inputs(); net++) {
      gates.set(net, time, draft.vectors()[row + fragment.inputColumns()[net]], null);
    }
  }

  /**
   * Runs as much of a bucket as is sure to fit in the room for events, and returns how many gates
   * that was.
   */
  private int run(Bucket bucket, Allowance allowance, long room, long visitUntil, Outbox outbox) {
    for (int i = 0; i < bucket.arrivals.size(); i++) {
      int port = bucket.arrivals.get(i);
      if (ledger.traced() && gates.hasReaderPast(fragment.inputs() + port, bucket.time)) {
        ledger.blame(port);
      }
      gates.set(fragment.inputs() + port, bucket.time, inboxes[port].valueAt(bucket.time), null);
    }
    bucket.arrivals.clear();
    // A tick that is cut in two runs slower, so only a stated batch size is held to the event.

    int to = bucket.size;
    int from = allowance.visit().exact() ? (int) Math.max(0, to - room) : 0;
    bucket.size = from;
    if (allowance.chances() != NEVER) {
      to = keepThoseWithChances(bucket, from, to, allowance.chances());
    }
    gates.evaluate(bucket.gates, from, to, bucket.time, visitUntil, outbox);
    return to - from;
  }

  private int keepThoseWithChances(Bucket bucket, int from, int to, long limit) {
    if (chances == null) {
      chances = new ExecutionChances(fragment.nets());
    }
    int kept = from;
    for (int i = from; i < to; i++) {
      if (chances.take(bucket.gates[i], bucket.time, limit)) {
        bucket.gates[kept++] = bucket.gates[i];
      }
    }
    return kept;
  }

  @Override
  public void commit(long time) {
    committed = time;
    Draft draft = timetable.oldest();
    // Compacting visits the whole log, so it waits until that has grown, or it would free much
    // room.
    boolean relieves = history.standing() > budget && history.seemsHalfFossil(time);
    if (time < draft.end() && history.length() < compactAt && !relieves) {
      return;
    }
    int[] outputs = fragment.outputNets();
    for (int i = 0; i < outputs.length && sampledCycles < time / period; i++) {
      history.sample(outputs[i], sampledCycles, time / period, period, draft, i);
    }
    sampledCycles = time / period;
    for (int net = 0; draft.wantsStateAt(time) && net < fragment.nets(); net++) {
      draft.state()[net] = (byte) history.valueAt(net, time - 1);
    }
    draft.countChanges(history.compact(time, fragment, draft, gates::commit));
    compactAt = 2 * history.length() + SPARE_ENTRIES;
  }

  @Override
  public Results finishEpoch() {
    return timetable.finishOldest();
  }
}
