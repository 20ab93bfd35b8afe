package org.gatewarp.verify.why.internal;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.cell.Cell;
import org.gatewarp.netlist.cell.internal.Behaviour;
import org.gatewarp.netlist.cell.internal.CellTiming;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.netlist.cell.internal.StorageRule;
import org.gatewarp.netlist.cell.internal.Term;
import org.gatewarp.netlist.circuit.internal.CellModel;
import org.gatewarp.simulator.Violation;
import org.jspecify.annotations.Nullable;

/** Follows an x back to its origins, along just the pins that make it x. */
final class UnknownTracer {
  /**
   * After so many steps, storage that keeps its own x is no longer followed edge by edge, but from
   * when it became x.
   */
  private static final int PATIENCE = 200_000;

  private final History history;
  private final CellModel model;

  /** The latest first, so that the history is read once, backwards. */
  private final PriorityQueue<Link> open =
      new PriorityQueue<>(
          Comparator.comparingLong((Link link) -> -link.time).thenComparingInt(link -> link.depth));

  /** The nets that have been seen at the time of the last link. */
  private final BitSet seenNow = new BitSet();

  private final BitSet seenStorage = new BitSet();
  private final BitSet skipped = new BitSet();
  private final Map<List<Object>, Explanation.Origin> origins = new LinkedHashMap<>();
  private @Nullable Link first;
  private int steps;

  /** A net that is x at a tick, and the link that it makes x. */
  private static final class Link {
    final int net;
    final long time;
    final int depth;
    final @Nullable Link effect;

    Link(int net, long time, @Nullable Link effect) {
      this.net = net;
      this.time = time;
      this.effect = effect;
      depth = effect == null ? 0 : effect.depth + 1;
    }
  }

  UnknownTracer(History history, CellModel model) {
    this.history = history;
    this.model = model;
  }

  Explanation trace(int net, long time) {
    open.add(new Link(net, time, null));
    for (long now = time; !open.isEmpty(); steps++) {
      Link link = open.remove();
      if (link.time != now) {
        seenNow.clear();
        now = link.time;
      }
      if (!seenNow.get(link.net)) {
        seenNow.set(link.net);
        follow(link);
      }
    }
    List<Explanation.Step> chain = new ArrayList<>();
    for (Link link = first; link != null; link = link.effect) {
      chain.add(
          new Explanation.Step(
              link.net,
              link.time,
              Logic.X,
              chain.isEmpty() ? -1 : chain.get(chain.size() - 1).net()));
    }
    if (!chain.isEmpty()) {
      Explanation.Step start = chain.get(0);
      chain.set(
          0,
          new Explanation.Step(
              start.net(), start.time(), history.value(start.net(), start.time()), -1));
    }
    return new Explanation(
        net,
        time,
        history.value(net, time),
        List.of(chain),
        List.copyOf(origins.values()),
        new Pessimism(history, model).along(chain));
  }

  private void origin(Explanation.Sort sort, Link link, String detail) {
    first = first == null ? link : first;
    origins.putIfAbsent(
        List.of(sort, history.netlist.annotations().cells().instance(link.net)),
        new Explanation.Origin(sort, link.net, link.time, detail));
  }

  private void follow(Link link) {
    CellHistory cell = new CellHistory(history, model, link.net);
    if (cell.kind == Kind.INPUT) {
      origin(Explanation.Sort.INPUT, link, "");
    } else if (cell.kind == Kind.UNDRIVEN || history.value(link.net, link.time) == Rows.Z) {
      origin(
          Explanation.Sort.FLOATING,
          link,
          cell.kind == Kind.UNDRIVEN
              ? "nothing drives it, or it is tied to x"
              : "all its drivers are off");
    } else if (cell.kind.isGate()) {
      followGate(cell, link);
    } else if (cell.pins == 0) {
      origin(Explanation.Sort.FORCED, link, "");
    } else {
      followStorage(cell, link);
    }
  }

  /** Its pins may have changed since they made it x, so this looks for when they last did. */
  private void followGate(CellHistory cell, Link link) {
    long time = link.time;
    for (int i = 0;
        i < CellHistory.MOST_EVENTS && time >= 0 && cell.output(cell.values(time)) != Logic.X;
        i++) {
      time = cell.lastEvent(CellHistory.ALL_PINS, time) - 1;
    }
    int[] values = cell.values(time);
    if (time < 0 || cell.output(values) != Logic.X) {
      boolean starting = history.lastChange(link.net, link.time) < 0 && link.time < history.period;
      origin(
          starting ? Explanation.Sort.CELL : Explanation.Sort.FORCED,
          link,
          starting ? "its first value is still on its way" : "");
      return;
    }
    int[] pins = CellHistory.mattering(values, cell::output);
    pins =
        pins.length > 0
            ? pins
            : IntStream.range(0, cell.pins).filter(pin -> values[pin] >= Logic.X).toArray();
    for (int pin : pins) {
      open.add(new Link(cell.source(pin), time, link));
    }
    if (pins.length == 0 || isLoop(link)) {
      boolean bus =
          cell.type != null
              && !cell.type.threeState().isZero()
              && Arrays.equals(values, new int[] {1, 1});
      origin(
          pins.length > 0
              ? Explanation.Sort.NEVER_RESET
              : bus ? Explanation.Sort.CONTENDED : Explanation.Sort.CELL,
          link,
          pins.length > 0 ? "a loop of gates" : bus ? "it is driven to 0 and to 1" : "");
    }
  }

  /** Whether a gate has just led back to one that it feeds. */
  private boolean isLoop(Link link) {
    if (history.netlist.topology().loopNet().isEmpty()) {
      return false;
    }
    for (Link later = link.effect; later != null && later.time == link.time; later = later.effect) {
      int fed = later.net;
      if (IntStream.range(0, model.circuit().faninCount(link.net))
          .anyMatch(pin -> model.circuit().fanin(link.net, pin) == fed)) {
        return true;
      }
    }
    return false;
  }

  private void followStorage(CellHistory cell, Link link) {
    long time = link.time;
    if (steps > PATIENCE && seenStorage.get(link.net)) {
      if (skipped.get(link.net)) {
        return;
      }
      skipped.set(link.net);
      time = history.lastChange(link.net, time);
    }
    seenStorage.set(link.net);
    if (time < 0) {
      origin(Explanation.Sort.NEVER_RESET, link, "it has never had a known value");
    } else if (cell.kind != Kind.DFF) {
      followCell(cell, link, time);
    } else if (time <= history.period) {
      origin(Explanation.Sort.NEVER_RESET, link, "");
    } else {
      long before = (time - 1) / history.period * history.period - 1;
      if (history.value(cell.source(0), before) < Logic.X) {
        origin(Explanation.Sort.FORCED, link, "");
      } else {
        open.add(new Link(cell.source(0), before, link));
      }
    }
  }

  /** Goes back through the events on its clock, clear and preset, to the last that wrote an x. */
  private void followCell(CellHistory cell, Link link, long from) {
    Behaviour type = requireNonNull(cell.type);
    Behaviour.Store store = requireNonNull(type.store());
    if (type.outputPins() != 0 && followTerm(cell, link, from, type.function(), false)) {
      return;
    }
    Violation violation =
        CellTiming.of(new Cell(model.circuit()).at(link.net)).has(CellTiming.SPOILS)
            ? history.lastViolation(history.netlist.annotations().cells().instance(link.net), from)
            : null;
    long time = from;
    for (int i = 0; i < CellHistory.MOST_EVENTS && time >= 0; i++) {
      long event = cell.lastEvent(store.clock().mask() | store.controls(), time);
      if (violation != null && violation.time() >= event) {
        origin(Explanation.Sort.VIOLATION, link, violation.toString());
        return;
      }
      // Every pin starts as x, which does nothing if it ends in the first cycle.
      if ((time == from || time >= history.period || event >= 0)
          && (followLevels(cell, link, time) || (event > 0 && followEdge(cell, link, event)))) {
        return;
      }
      time = event - 1;
    }
    origin(
        history.lastChange(link.net, from) < 0
            ? Explanation.Sort.NEVER_RESET
            : Explanation.Sort.FORCED,
        link,
        "");
  }

  private static int entry(CellHistory cell, long time) {
    return StorageRule.entry(
        requireNonNull(cell.type), CellHistory.row(cell.values(time)), Cell.pair(Logic.X));
  }

  private boolean followLevels(CellHistory cell, Link link, long time) {
    Behaviour.Store store = model.store(link.net);
    int entry = entry(cell, time);
    int clear = entry >> StorageRule.CLEAR & 3;
    int preset = entry >> StorageRule.PRESET & 3;
    if (clear == Logic.ONE && preset == Logic.ONE) {
      origin(Explanation.Sort.CELL, link, "its clear and its preset both hold");
      return true;
    }
    boolean found = followTerm(cell, link, time, store.clear(), false);
    found |= followTerm(cell, link, time, store.preset(), false);
    if (store.latch()
        && (entry >> StorageRule.CLOCK & 3) != Logic.ZERO
        && !StorageRule.isOverridden(entry)) {
      found |= followTerm(cell, link, time, store.clock(), false);
      found |= followTerm(cell, link, time, store.data(), false);
    }
    return found;
  }

  private boolean followEdge(CellHistory cell, Link link, long event) {
    Behaviour.Store store = model.store(link.net);
    int old = entry(cell, event - 1);
    int entry = entry(cell, event);
    boolean startsUp = event < history.period && (old >> StorageRule.CLOCK & 3) == Logic.X;
    if (store.latch()
        || startsUp
        || !StorageRule.rises(old, entry)
        || StorageRule.isOverridden(entry)) {
      return false;
    }
    boolean found =
        followTerm(
            cell,
            link,
            (old >> StorageRule.CLOCK & 3) == Logic.X ? event - 1 : event,
            store.clock(),
            false);
    found |=
        followTerm(
            cell,
            link,
            Math.min(link.time, event + cell.lag(store.clock().mask())) - 1,
            store.data(),
            true);
    return found;
  }

  /**
   * Follows the pins that make one of a cell's functions x, and if {@code own} is set its own state
   * too.
   */
  private boolean followTerm(CellHistory cell, Link link, long time, Term term, boolean own) {
    int[] values = Arrays.copyOf(cell.values(time), cell.pins + 1);
    values[cell.pins] = own ? Rows.read(history.value(link.net, time)) : Logic.X;
    boolean inverts =
        requireNonNull(cell.type).drive(CellHistory.row(cell.values(time)), Cell.pair(Logic.ZERO))
            == Logic.ONE;
    values[cell.pins] ^= inverts && values[cell.pins] < Logic.X ? 1 : 0;
    boolean found = false;
    for (int variable :
        CellHistory.mattering(
            values, all -> term.evaluate(i -> i <= cell.pins ? all[i] : all[cell.pins] ^ 1))) {
      if (variable < cell.pins || own) {
        open.add(new Link(variable < cell.pins ? cell.source(variable) : link.net, time, link));
        found = true;
      }
    }
    return found;
  }
}
