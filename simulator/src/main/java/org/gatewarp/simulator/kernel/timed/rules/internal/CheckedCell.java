package org.gatewarp.simulator.kernel.timed.rules.internal;

import java.util.Arrays;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.cell.Arc;
import org.gatewarp.netlist.cell.internal.Behaviour;
import org.gatewarp.netlist.cell.internal.CellTiming;
import org.gatewarp.netlist.cell.internal.Condition;
import org.gatewarp.netlist.cell.internal.EventFilter;
import org.gatewarp.netlist.cell.internal.ExactTables;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.simulator.kernel.Kernel;

/**
 * A cell that keeps a {@link PinLog}. It needs one to apply its timing checks, to show its storage
 * the pins late where a limit is negative, or to find the pin behind a late change of its output.
 */
public final class CheckedCell {
  /** Its place in a {@link PinLog}, which must be {@link PinLog#at} it for the methods here. */
  public final int index;

  final CheckRules checks;

  /** An event that is this old can be dropped from the log. */
  public final int horizon;

  /** Whether the storage sees any pin late. */
  public final boolean lags;

  /** Whether a violation makes the stored value x. */
  final boolean spoils;

  private final int net;
  private final boolean reports;

  private final boolean looksBack;

  /** The low bit of each pin whose late copy can change the output or the state by itself. */
  private final int activePins;

  private final boolean exact;

  /** Hears of the checks that fail. */
  @FunctionalInterface
  public interface Violations {
    void found(long time, int net, int check, long slack);
  }

  public CheckedCell(int net, int index, Behaviour type, CellTiming timing, CheckRules checks) {
    this.index = index;
    this.net = net;
    this.checks = checks;
    Behaviour.Store store = type.store();
    int longestLag = store == null ? 0 : Arrays.stream(checks.lags).max().orElse(0);
    lags = longestLag > 0;
    reports = !timing.has(CellTiming.SILENT);
    spoils = timing.has(CellTiming.SPOILS);
    looksBack = spoils || timing.has(CellTiming.INDIRECT);
    exact = type.exact() != null;
    int longestPath = looksBack ? timing.arcs().stream().mapToInt(Arc::longest).max().orElse(0) : 0;
    horizon =
        (int)
            Math.min(
                Integer.MAX_VALUE, Math.max(Math.max(checks.reach, longestPath), longestLag + 2L));
    activePins =
        Rows.spread(
            store != null && !store.latch() && type.fit() != ExactTables.Fit.NEVER
                ? (store.clock().mask() | store.controls() | type.outputPins()) & 0xffff
                : 0xffff);
  }

  /**
   * Checks the last event in the log against those before it.
   *
   * @param checksData false while a clear or a preset holds, as no data can miss an edge then
   * @param firstCycleEnd until then, a reference pin's change from x is only the start of the run
   */
  void check(PinLog log, boolean checksData, long firstCycleEnd, Violations violations) {
    int latest = log.size() - 1;
    long now = log.time(latest);
    int edges = Edges.between(log.before(latest), log.after(latest));

    int recent = 0;
    for (int event = latest; event >= 0 && now - log.time(event) < checks.reach; event--) {
      recent |= log.isViolation(event) ? 0 : Edges.between(log.before(event), log.after(event));
    }
    for (CheckRules.Rule rule : checks.rules) {
      if ((edges & rule.later()) == 0
          || (recent & rule.earlier()) == 0
          || (rule.ofData() && !checksData)
          || !isEvent(log, latest, rule, /* later= */ true, firstCycleEnd)) {
        continue;
      }
      for (int event = latest; event >= 0 && now - log.time(event) < rule.limit(); event--) {
        long gap = now - log.time(event);
        if (log.isViolation(event)) {
          continue;
        }
        if (gap >= rule.least() && isEvent(log, event, rule, /* later= */ false, firstCycleEnd)) {
          if (reports) {
            violations.found(now, net, rule.index(), gap - rule.limit());
          }
          // The storage is spoilt once it has seen both events.
          if (spoils) {
            log.addViolation(now, (int) Math.max(lagOf(rule.later()), lagOf(rule.earlier()) - gap));
          }
          break;
        }
        if (rule.isWidth()
            && (Edges.between(log.before(event), log.after(event)) & rule.earlier()) != 0) {
          break;
        }
      }
    }
  }

  private int lagOf(int edges) {
    return checks.lags[Rows.firstPin(edges)];
  }

  private static boolean isEvent(
      PinLog log, int event, CheckRules.Rule rule, boolean later, long firstCycleEnd) {
    int wanted = later ? rule.later() : rule.earlier();
    Condition when = later ? rule.laterWhen() : rule.earlierWhen();
    int before = log.before(event);
    if ((Edges.between(before, log.after(event)) & wanted) == 0) {
      return false;
    }
    int pin = Rows.firstPin(wanted);
    int change = EventFilter.bit(Rows.digit(before, pin), Rows.digit(log.after(event), pin));
    boolean startsUp =
        (wanted & rule.reference()) != 0
            && log.time(event) < firstCycleEnd
            && Rows.digit(before, pin) == Logic.X;
    return !startsUp
        && (change & (later ? rule.laterChanges() : rule.earlierChanges())) != 0
        && (when == null || when.holds(log.after(event)));
  }

  /**
   * Returns the pins as the storage sees them at this tick or the last, given their present row.
   */
  int view(PinLog log, long time, int row) {
    int seen = Rows.readAll(row);
    for (int event = log.size() - 1; event >= 0 && time - log.time(event) < horizon; event--) {
      for (int pins = changedPins(log, event); pins != 0; pins &= pins - 1) {
        int pin = Rows.firstPin(pins);
        seen =
            log.time(event) + checks.lags[pin] > time
                ? Rows.with(seen, pin, Rows.digit(log.before(event), pin))
                : seen;
      }
    }
    return seen;
  }

  private static int changedPins(PinLog log, int event) {
    return log.isViolation(event) ? 0 : Rows.differences(log.before(event), log.after(event));
  }

  boolean isSpoiltAt(PinLog log, long now) {
    for (int event = log.size() - 1;
        spoils && event >= 0 && now - log.time(event) < horizon;
        event--) {
      if (log.isViolation(event) && log.time(event) + log.after(event) == now) {
        return true;
      }
    }
    return false;
  }

  /** Returns when the storage must next be evaluated though no pin changes, or never. */
  public long nextWake(PinLog log, long now) {
    long next = Kernel.NEVER;
    for (int event = log.size() - 1; event >= 0 && now - log.time(event) < horizon; event--) {
      long time = log.time(event);
      if (log.isViolation(event) && time + log.after(event) > now) {
        next = Math.min(next, time + log.after(event));
      }
      // A vendor's table may act on any change, once there is an x about.
      for (int pins = changedPins(log, event) & (exact ? -1 : activePins);
          pins != 0;
          pins &= pins - 1) {
        long seen = time + checks.lags[Rows.firstPin(pins)];
        next = seen > now ? Math.min(next, seen) : next;
      }
    }
    return next;
  }

  /**
   * Returns how long from now a change of the output takes. A path's delay runs from its true pin.
   */
  int delay(PinLog log, PathDelays paths, long now, int before, int after, int from, int to) {
    int causes = Rows.differences(before, after) & paths.pinsWithPaths(net);
    if (causes != 0 && lags) {
      // Of the pins that the storage sees change now, those with the least lag changed last.
      int least = Integer.MAX_VALUE;
      int latest = 0;
      for (int pins = causes; pins != 0; pins &= pins - 1) {
        latest = lagOf(pins) < least ? 0 : latest;
        least = Math.min(least, lagOf(pins));
        latest |= lagOf(pins) == least ? pins & -pins : 0;
      }
      return paths.remaining(
          paths.of(net, after ^ ((before ^ after) & Edges.bothWays(latest)), after, from, to),
          least);
    }
    // No path's pin has changed now, so the change stems from the last one that did.
    for (int event = log.size() - 1;
        causes == 0 && looksBack && event >= 0 && now - log.time(event) < horizon;
        event--) {
      if ((changedPins(log, event) & paths.pinsWithPaths(net)) != 0) {
        return paths.remaining(
            paths.of(net, log.before(event), log.after(event), from, to), now - log.time(event));
      }
    }
    return paths.of(net, before, after, from, to);
  }
}
