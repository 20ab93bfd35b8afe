package org.gatewarp.simulator.version;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntConsumer;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apiguardian.api.API;
import org.gatewarp.netlist.Logic;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.kernel.Lp;
import org.gatewarp.simulator.kernel.Outbox;
import org.gatewarp.simulator.kernel.Ticks;
import org.gatewarp.simulator.logic.Fragment;
import org.gatewarp.simulator.schedule.Window;
import org.jspecify.annotations.Nullable;

/**
 * Runs {@link VirtualGates} a tick at a time, with a log to roll back by. What crosses to other
 * workers is what drivers give; each worker applies the forces for itself.
 */
@API(status = API.Status.INTERNAL)
public final class VersionCluster extends Lp {
  private static final int ENTRIES_PER_NET = 4;
  private static final int SPARE_ENTRIES = 1024;

  private final Fragment fragment;
  private final long period;
  private final ArrayDeque<VersionDraft> drafts;
  private final VirtualGates gates;
  private final Interventions interventions;
  private final Versions[] driven;
  private final int[] flipFlopInputs;
  private final List<TreeMap<Long, Versions>> inboxes = new ArrayList<>();
  private final Ticks ticks = new Ticks(0);
  private final ArrayDeque<Tick> log = new ArrayDeque<>();
  private final IntConsumer evaluator = this::evaluate;
  private NetValues pending = new NetValues();
  private long logged;
  private long committed;

  /** What one tick did: to drivers, to what owned nets show, and the samples that it took. */
  private record Tick(long time, NetValues driven, NetValues shown, List<Versions> samples) {}

  VersionCluster(VersionLoad load, ArrayDeque<VersionDraft> drafts) {
    super(new Window(1));
    this.drafts = drafts;
    fragment = load.fragment();
    period = load.period();
    gates = new VirtualGates(fragment);
    interventions = new Interventions(fragment, period);
    Arrays.stream(load.interventions()).forEach(interventions::add);
    flipFlopInputs = fragment.flipFlopInputs();
    driven = new Versions[fragment.nets()];
    Arrays.fill(driven, Versions.all(Logic.X));
    for (int index = 0; index < fragment.imports(); index++) {
      inboxes.add(new TreeMap<>(Map.of(0L, opening(fragment.inputs() + index))));
      ticks.arrive(0, index);
    }
  }

  private Versions opening(int net) {
    return interventions.captured(net, Versions.all(fragment.openingValue(net, 0)), 0);
  }

  /** Returns what a net, by its number in the whole circuit, showed at the last tick. */
  public Versions shown(int net) {
    return gates.shown(interventions.local(net));
  }

  /** Adds an intervention in a cycle that has not begun. */
  public void intervene(Intervention intervention) {
    interventions.add(intervention);
  }

  /**
   * Makes a version's state that of another, or of the base if that is -1, and clears its plans.
   */
  public void copyVersion(int from, int to) {
    UnaryOperator<Versions> copy =
        value -> value.with(to, from < 0 ? value.base() : value.in(from));
    interventions.removeVersion(to);
    for (int net = 0; net < driven.length; net++) {
      driven[net] = copy.apply(driven[net]);
      gates.show(net, copy.apply(gates.shown(net)));
    }
    pending = new NetValues();
    gates.drainTouched(ticks.last() < 0 ? gate -> {} : evaluator);
  }

  /** Takes an event, or with a null value only a cancellation. */
  void receive(int index, long time, @Nullable Versions value) {
    TreeMap<Long, Versions> inbox = inboxes.get(index);
    inbox.tailMap(time, true).clear();
    inbox.headMap(requireNonNull(inbox.floorKey(committed > 0 ? committed - 1 : 0)), false).clear();
    if (value != null) {
      inbox.put(time, value);
    }
    if (ticks.arrive(time, index)) {
      noteStraggler(time);
    }
  }

  @Override
  protected long pendingTime() {
    return ticks.next();
  }

  @Override
  protected long step(Outbox outbox) {
    long time = ticks.next();
    long cycle = time / period;
    long sampleTime = (cycle + 1) * period - 1;
    Tick tick = new Tick(time, pending, new NetValues(), new ArrayList<>(0));
    Versions[] captured = time == cycle * period ? beginCycle(cycle) : new Versions[0];
    takeArrivals(time);
    pending = new NetValues();
    for (int i = 0; i < tick.driven.size; i++) {
      driven[tick.driven.nets[i]] = tick.driven.news[i];
      refresh(tick.driven.nets[i], time, tick.shown);
    }
    for (int net : time == cycle * period ? interventions.netsAt(cycle) : new int[0]) {
      refresh(net, time, tick.shown);
    }
    gates.drainTouched(evaluator);
    for (int i = 0; i < captured.length; i++) {
      drive(fragment.firstFlipFlop() + i, captured[i]);
    }
    for (int i = 0; fragment.routes().ports().length > 0 && i < pending.size; i++) {
      if (fragment.routes().exports(pending.nets[i])) {
        outbox.send(
            fragment.routes(),
            pending.nets[i],
            time + 1,
            pending.news[i].base(),
            pending.news[i].payload());
      }
    }
    if (time == sampleTime) {
      sample(tick.samples);
    }
    log.add(tick);
    logged += 1 + tick.driven.size;
    ticks.advance(pending.size > 0 ? time + 1 : Kernel.NEVER, sampleTime);
    return tick.shown.size;
  }

  /** Drives the inputs, and returns what the flip-flops capture. */
  private Versions[] beginCycle(long cycle) {
    VersionDraft draft =
        drafts.stream().filter(each -> each.epoch.end() > cycle * period).findFirst().orElseThrow();
    for (int net = 0; net < fragment.inputs(); net++) {
      drive(net, draft.input(cycle, fragment.inputColumns()[net]));
    }
    if (cycle == 0) {
      IntStream.range(fragment.firstFlipFlop(), fragment.sources())
          .forEach(net -> drive(net, opening(net)));
      IntStream.range(fragment.sources(), fragment.nets()).forEach(gates::touch);
      return new Versions[0];
    }
    Versions[] captured = new Versions[flipFlopInputs.length];
    Arrays.setAll(
        captured,
        i ->
            interventions.captured(
                fragment.firstFlipFlop() + i, gates.shown(flipFlopInputs[i]), cycle));
    return captured;
  }

  private void takeArrivals(long time) {
    for (int index : ticks.arrivals()) {
      drive(
          fragment.inputs() + index,
          requireNonNull(inboxes.get(index).floorEntry(time)).getValue());
    }
  }

  private void evaluate(int gate) {
    drive(gate, gates.evaluate(gate));
  }

  private void drive(int net, Versions value) {
    if (!value.same(driven[net])) {
      pending.add(net, driven[net], value);
    }
  }

  private void refresh(int net, long time, @Nullable NetValues changes) {
    Versions value = interventions.shown(net, driven[net], time);
    if (!value.same(gates.shown(net))) {
      if (changes != null && fragment.owned()[net] != 0) {
        changes.add(net, gates.shown(net), value);
      }
      gates.show(net, value);
    }
  }

  private void sample(List<Versions> samples) {
    Arrays.stream(fragment.outputNets()).forEach(net -> samples.add(gates.shown(net)));
    long[] apart =
        new long[2 * gates.clonedNets().map(net -> gates.shown(net).words()).max().orElse(0)];
    gates
        .clonedNets()
        .forEach(
            net -> {
              for (int word = 0; word < gates.shown(net).words(); word++) {
                apart[2 * word] |= gates.shown(net).differing(word);
              }
            });
    samples.add(Versions.of(Logic.ZERO, apart));
  }

  @Override
  protected long undo(long time, Outbox outbox) {
    cancel(pending, ticks.last() + 1, outbox);
    pending = new NetValues();
    long undone = 0;
    while (!log.isEmpty() && log.getLast().time >= time) {
      Tick tick = log.removeLast();
      logged -= 1 + tick.driven.size;
      undone += tick.shown.size;
      for (int i = 0; i < tick.driven.size; i++) {
        int net = tick.driven.nets[i];
        driven[net] = tick.driven.olds[i];
        refresh(net, time - 1, null);
        // What the tick before computed for this one still holds.
        if (tick.time == time && fragment.computes(net)) {
          drive(net, tick.driven.news[i]);
        }
      }
      if (tick.time > time) {
        cancel(tick.driven, tick.time, outbox);
      }
    }
    interventions.nets().forEach(net -> refresh(net, time - 1, null));
    gates.drainTouched(gate -> {});
    ticks.rewind(time);
    return undone;
  }

  private void cancel(NetValues changes, long time, Outbox outbox) {
    for (int i = 0; i < changes.size; i++) {
      if (fragment.routes().exports(changes.nets[i])) {
        outbox.cancel(
            fragment.routes(),
            changes.nets[i],
            time,
            changes.olds[i].base(),
            changes.olds[i].payload());
      }
    }
  }

  @Override
  protected long commit(long time) {
    committed = time;
    VersionDraft draft = drafts.getFirst();
    long events = 0;
    while (!log.isEmpty() && log.getFirst().time < time) {
      Tick tick = log.removeFirst();
      logged -= 1 + tick.driven.size;
      events += tick.shown.size;
      for (int i = 0; i < tick.shown.size; i++) {
        draft.addChange(tick.time, tick.shown.nets[i], tick.shown.olds[i], tick.shown.news[i]);
      }
      tick.samples.forEach(draft::addSample);
    }
    ticks.dropBefore(time);
    return events;
  }

  @Override
  protected boolean hasUncommitted() {
    return !log.isEmpty();
  }

  @Override
  protected boolean overBudget() {
    return logged > (long) ENTRIES_PER_NET * fragment.nets() + SPARE_ENTRIES;
  }
}
