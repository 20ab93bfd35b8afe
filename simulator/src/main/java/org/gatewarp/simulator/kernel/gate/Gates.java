package org.gatewarp.simulator.kernel.gate;

import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Kind;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.kernel.Outbox;
import org.gatewarp.simulator.kernel.gate.GateCalendar.Bucket;
import org.gatewarp.simulator.ledger.Counter;
import org.gatewarp.simulator.ledger.Ledger;
import org.gatewarp.simulator.ledger.Phase;
import org.gatewarp.simulator.ledger.internal.Meter;
import org.gatewarp.simulator.logic.Change;
import org.gatewarp.simulator.logic.Fragment;
import org.gatewarp.simulator.logic.Readers;
import org.gatewarp.simulator.logic.Tally;
import org.jspecify.annotations.Nullable;

/**
 * Gates and flip-flops as LPs. A gate holds no state, so it rolls back by being evaluated at the
 * straggler's time: that cancels its later output, and it then follows its inputs' changes forward
 * again. Evaluating a gate when nothing called for it is harmless.
 */
final class Gates {
  /** What the general case costs a gate on top of the usual one. */
  private static final int EVENTS_TO_READ_HISTORIES = 3;

  private final Fragment fragment;
  private final Circuit circuit;
  private final NetHistory history;
  private final GateCalendar calendar;
  private final Ledger ledger;
  private final long start;
  private final long period;
  private final int[] readers;

  /** The branch LPs that each net feeds, or empty. Such an LP runs as its reader is woken. */
  private final int[] branches;

  private final GateStates states;

  /** The time for which each LP last put itself on the calendar, while that is still to come. */
  private final long[] due;

  private final int[] changes;
  private final IntArrayList behind = new IntArrayList();
  private final IntUnaryOperator valueAtReadTime;
  private long readTime;
  private long executed;
  private long undone;

  /** Visits to LPs that are not yet in the ledger, weighted by their cost. */
  private long effort;

  Gates(
      Fragment fragment,
      int[] branches,
      GateCalendar calendar,
      Ledger ledger,
      long start,
      long period) {
    this.fragment = fragment;
    this.calendar = calendar;
    this.branches = branches;
    this.ledger = ledger;
    this.start = start;
    this.period = period;
    circuit = fragment.circuit();
    Readers all = Readers.of(circuit, kind -> true);
    readers = all.gates();
    states = new GateStates(fragment, all, start);
    history = new NetHistory(states);
    due = new long[fragment.nets()];
    Arrays.fill(due, Kernel.NEVER);
    changes = new int[fragment.nets() + 1];
    valueAtReadTime = net -> history.valueAt(net, readTime);
    for (int net = fragment.firstFlipFlop(); net < fragment.nets(); net++) {
      set(net, start, fragment.openingValue(net, 0), null);
      set(net, start + 1, fragment.openingValue(net, 1), null);
      if (circuit.kind(net) == Kind.LUT || circuit.kind(net) == Kind.DFF) {
        calendar.at(start).add(net);
      }
    }
  }

  NetHistory history() {
    return history;
  }

  /** Returns the events that a change of a net is. */
  private int events(int net) {
    return states.owned(net) + (branches.length == 0 ? 0 : branches[net]);
  }

  private void countExecuted(int net) {
    executed += events(net);
    if (branches.length > 0) {
      ledger.did(Meter.Work.EVENT, branches[net]);
      effort += branches[net];
    }
  }

  /** Books a change that stands. One worker alone would have visited its readers, and no others. */
  void commit(int net) {
    ledger.count(Counter.COMMITTED_EVENTS, events(net));
    ledger.weigh(
        effort,
        (long) events(net)
            - states.owned(net)
            + states.firstReader(net + 1)
            - states.firstReader(net));
    effort = 0;
  }

  /** Returns the events so far. */
  long executed() {
    return executed;
  }

  /** Whether an event on a net at this time would make a reader take back its output. */
  boolean hasReaderPast(int net, long time) {
    for (int i = states.firstReader(net); i < states.firstReader(net + 1); i++) {
      if (history.latestTime(readers[i]) > time) {
        return true;
      }
    }
    return false;
  }

  /** Returns how many events were cancelled. */
  long undone() {
    return undone;
  }

  /**
   * Evaluates the gates in a range of an array at a time. A gate that has later events before
   * {@code visitUntil} runs those too.
   */
  void evaluate(int[] gates, int from, int to, long time, long visitUntil, Outbox outbox) {
    int count = 0;
    effort += to - from;
    for (int i = from; i < to; i++) {
      int gate = gates[i];
      int tally = states.tally(gate);
      int value = Tally.output(tally);
      if (value == Tally.IRREGULAR || states.clock(gate) > time) {
        behind.add(gate);
      } else {
        int old = tally & 3;
        states.setTally(gate, tally ^ old ^ value);
        changes[count] = Change.of(gate, old, value);
        count += Change.differ(old, value);
      }
    }
    if (count > 0) {
      publish(count, time + 1, outbox);
    }
    if (!behind.isEmpty()) {
      ledger.did(Meter.Work.EVENT, (double) EVENTS_TO_READ_HISTORIES * behind.size());
      visitAll(time, visitUntil, outbox);
    }
  }

  private void publish(int count, long time, Outbox outbox) {
    Bucket next = calendar.at(time);
    for (int i = 0; i < count; i++) {
      int change = changes[i];
      int net = Change.net(change);
      if (history.latestTime(net) >= time || states.isExported(net)) {
        set(net, time, Change.to(change), outbox);
      } else {
        history.append(net, time, Change.to(change));
        countExecuted(net);
        wakeReaders(change, next);
      }
    }
  }

  private void wakeReaders(int change, Bucket bucket) {
    int from = states.firstReader(Change.net(change));
    int to = states.firstReader(Change.net(change) + 1);
    int delta = Tally.delta(change);
    int[] gates = bucket.reserve(to - from);
    int size = bucket.size;
    long time = bucket.time;
    for (int i = from; i < to; i++) {
      int reader = readers[i];
      states.hear(reader, delta, time);
      gates[size++] = reader;
    }
    bucket.size = size;
  }

  /** The general case, which reads the inputs' histories. */
  private void visitAll(long time, long visitUntil, Outbox outbox) {
    long edge = edgeAfter(time - 1);
    int previous = -1;
    for (int i = 0; i < behind.size(); i++) {
      int lp = behind.get(i);
      // A flip-flop's edge and an irregular gate's price are no waste, unlike going back in time.
      effort +=
          lp < fragment.sources()
              ? (time == edge ? -1 : 0)
              : states.clock(lp) > time ? EVENTS_TO_READ_HISTORIES : 0;
      if (lp < fragment.sources()) {
        visitFlipFlop(lp, time, edge, outbox);
      } else if (lp != previous) {
        visitGate(lp, time, visitUntil, outbox);
      }
      previous = lp;
    }
    behind.clear();
  }

  private void visitGate(int gate, long from, long visitUntil, Outbox outbox) {
    long time = from;
    long next;
    while (true) {
      readTime = time;
      history.beginReading();
      int value = circuit.evaluate(gate, valueAtReadTime);
      next = history.nextChange();
      set(gate, time + 1, value, outbox);

      if (next >= visitUntil) {
        break;
      }
      time = next;
    }
    schedule(gate, next);
    // While it has events ahead, a clock of NEVER keeps the gate on this path. Otherwise it has
    // seen all up to now, and if it reads its own output, that changes one tick later.
    states.setClock(gate, next == Kernel.NEVER ? time + 1 : Kernel.NEVER);
  }

  /** A flip-flop takes an edge only if its input has changed, or was corrected, since the last. */
  private void visitFlipFlop(int flipFlop, long time, long edge, Outbox outbox) {
    if (time != edge || time == start) {
      schedule(flipFlop, time == edge ? edge + period : edge);
      return;
    }
    history.beginReading();
    int captured = history.valueAt(circuit.fanin(flipFlop, 0), edge - 1);
    long next = history.nextChange();
    set(flipFlop, edge + 1, captured, outbox);
    schedule(flipFlop, next == Kernel.NEVER ? next : edgeAfter(next));
  }

  private long edgeAfter(long time) {
    return (Math.floorDiv(time, period) + 1) * period;
  }

  private void schedule(int lp, long time) {
    if (time != due[lp] && time != Kernel.NEVER) {
      calendar.at(time).add(lp);
    }
    due[lp] = time;
  }

  /**
   * Makes a value the net's last, from a time on. This is immediate cancellation: all later changes
   * go, and the readers are woken at the first time that differs, even if no new change is made.
   *
   * @param outbox null for a change that the other fragments know of already
   */
  void set(int net, long time, int value, @Nullable Outbox outbox) {
    int old = history.latestValue(net);
    long differsFrom = Kernel.NEVER;
    if (history.latestTime(net) >= time) {
      differsFrom = retract(net, time, value, outbox);
    }
    if (history.latestValue(net) != value) {
      history.append(net, time, value);
      countExecuted(net);
      differsFrom = time;
      if (outbox != null) {
        outbox.send(fragment.routes(), net, time, value);
      }
    }
    states.setTally(net, (states.tally(net) & ~3) | value);
    if (differsFrom != Kernel.NEVER) {
      wakeReaders(Change.of(net, old, value), calendar.at(differsFrom));
    }
  }

  /** Cancels what is at odds with a value at a time, and returns the earliest time cancelled. */
  private long retract(int net, long time, int value, @Nullable Outbox outbox) {
    long begun = ledger.beginSample();
    long earliest = Kernel.NEVER;
    while (history.latestTime(net) > time
        || (history.latestTime(net) == time && history.latestValue(net) != value)) {
      earliest = history.latestTime(net);
      history.retract(net);
      undone += events(net);
      if (outbox != null) {
        outbox.cancel(fragment.routes(), net, earliest, history.latestValue(net));
      }
    }
    if (earliest != Kernel.NEVER) {
      ledger.count(Counter.ROLLBACKS, 1);
    }
    ledger.endSample(Phase.ROLLBACK, begun);
    return earliest;
  }
}
