package org.gatewarp.simulator.internal.timed;

import java.util.Arrays;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.cell.Arc;
import org.gatewarp.netlist.internal.model.Behaviour;
import org.gatewarp.netlist.internal.model.CellTiming;
import org.gatewarp.netlist.internal.table.Condition;
import org.gatewarp.netlist.internal.table.ExactTables;
import org.gatewarp.netlist.internal.table.Rows;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.logic.NetStates;
import org.jspecify.annotations.Nullable;

/**
 * A cell that must remember its pins' recent past: for checks, for delayed signals, or for its
 * paths.
 */
final class CheckedCell {
  final PinLog log = new PinLog();
  final CheckRules checks;

  /** Nothing that happened this long ago still matters. */
  final int horizon;

  /** Whether the storage sees any pin late. */
  final boolean lags;

  final boolean spoils;

  private final CheckedCells all;
  private final int net;
  private final boolean reports;

  private final boolean looksBack;

  /** The low bit of each pin whose late copy can change the output or the state by itself. */
  private final int activePins;

  private final boolean exact;

  CheckedCell(
      CheckedCells all,
      int net,
      Behaviour type,
      CellTiming timing,
      CheckRules checks,
      boolean owned) {
    this.all = all;
    this.net = net;
    this.checks = checks;
    Behaviour.Store store = type.store();
    int longestLag = store == null ? 0 : Arrays.stream(checks.lags).max().orElse(0);
    lags = longestLag > 0;
    reports = owned && !timing.has(CellTiming.SILENT);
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
   * Returns the low bit of each pin that only an edge samples, and that is checked only against
   * other sorts.
   */
  int dataPins() {
    int data = Rows.spread(0xffff) & ~activePins;
    boolean amongThemselves =
        Arrays.stream(checks.rules)
            .anyMatch(rule -> (rule.earlier() & 3 * data) != 0 && (rule.later() & 3 * data) != 0);
    return amongThemselves || (looksBack && !spoils) ? 0 : data;
  }

  /** Returns how long after a change of the clock a change of data has nothing to do with it. */
  int holdTime(int clockPin) {
    return spoils
        ? horizon
        : Arrays.stream(checks.rules)
            .filter(rule -> (rule.later() & 3 * dataPins()) != 0)
            .mapToInt(CheckRules.Rule::limit)
            .reduce(checks.lags[clockPin] + 1, Math::max);
  }

  /** Whether the {@link #delay} for a change of the pins is the same whenever it comes. */
  boolean hasSteadyDelay(PathDelays paths, int before, int after) {
    return !looksBack || (Rows.differences(before, after) & paths.pinsWithPaths(net)) != 0;
  }

  /** Makes up for an edge between 0 and 1 that did not visit the cell. */
  void recall(long edge, int pin, int row, long now) {
    if (edge > log.last() && now - edge < horizon) {
      int after = Rows.readAll(row);
      log.add(edge, after ^ 1 << (2 * pin), after, all.needed(now, horizon));
    }
  }

  /**
   * Takes this tick's changes of the pins.
   *
   * @param overridden whether a clear or a preset holds, so that no data can miss an edge
   */
  void hear(long now, int from, int to, boolean overridden) {
    int before = Rows.readAll(from);
    int after = Rows.readAll(to);
    if (before != after) {
      boolean alone =
          now - log.last() >= checks.reach
              && Integer.bitCount(Rows.differences(before, after)) == 1;
      log.add(now, before, after, all.needed(now, horizon));
      if (!alone) {
        check(now, log.size() - 1, overridden);
      }
    }
  }

  private void check(long now, int latest, boolean overridden) {
    int edges = CheckRules.edges(log.before(latest), log.after(latest));

    int recent = 0;
    for (int event = latest; event >= 0 && now - log.time(event) < checks.reach; event--) {
      recent |= log.isViolation(event) ? 0 : CheckRules.edges(log.before(event), log.after(event));
    }
    for (CheckRules.Rule rule : checks.rules) {
      if ((edges & rule.later()) == 0
          || (recent & rule.earlier()) == 0
          || (overridden && rule.ofData())
          || !isEvent(latest, rule.later(), rule, rule.laterWhen())) {
        continue;
      }
      for (int event = latest; event >= 0 && now - log.time(event) < rule.limit(); event--) {
        long gap = now - log.time(event);
        if (gap >= rule.least()
            && !log.isViolation(event)
            && isEvent(event, rule.earlier(), rule, rule.earlierWhen())) {
          if (reports) {
            all.listener.violated(now, net, rule.index(), gap - rule.limit());
          }
          // The storage is spoilt once it has seen both events.
          if (spoils) {
            log.addViolation(
                now,
                (int) Math.max(lagOf(rule.later()), lagOf(rule.earlier()) - gap),
                NetStates.LONG_AGO + 1);
          }
          break;
        }
      }
    }
  }

  private int lagOf(int edges) {
    return checks.lags[Rows.firstPin(edges)];
  }

  private boolean isEvent(int event, int wanted, CheckRules.Rule rule, @Nullable Condition when) {
    int before = log.before(event);
    if ((CheckRules.edges(before, log.after(event)) & wanted) == 0) {
      return false;
    }
    boolean startsUp =
        (wanted & rule.reference()) != 0
            && log.time(event) < all.firstCycleEnd
            && Rows.digit(before, Rows.firstPin(wanted)) == Logic.X;
    return !startsUp && (when == null || when.holds(log.after(event)));
  }

  /**
   * Returns the pins as the storage sees them at this tick or the last, given their present row.
   */
  int view(long time, int row) {
    int seen = Rows.readAll(row);
    for (int event = log.size() - 1; event >= 0 && time - log.time(event) < horizon; event--) {
      for (int pins = changedPins(event); pins != 0; pins &= pins - 1) {
        int pin = Rows.firstPin(pins);
        seen =
            log.time(event) + checks.lags[pin] > time
                ? Rows.with(seen, pin, Rows.digit(log.before(event), pin))
                : seen;
      }
    }
    return seen;
  }

  private int changedPins(int event) {
    return log.isViolation(event) ? 0 : Rows.differences(log.before(event), log.after(event));
  }

  boolean isSpoiltAt(long now) {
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
  long nextWake(long now) {
    long next = Kernel.NEVER;
    for (int event = log.size() - 1; event >= 0 && now - log.time(event) < horizon; event--) {
      long time = log.time(event);
      if (log.isViolation(event) && time + log.after(event) > now) {
        next = Math.min(next, time + log.after(event));
      }
      // A vendor's table may act on any change, once there is an x about.
      for (int pins = changedPins(event) & (exact ? -1 : activePins); pins != 0; pins &= pins - 1) {
        long seen = time + checks.lags[Rows.firstPin(pins)];
        next = seen > now ? Math.min(next, seen) : next;
      }
    }
    return next;
  }

  /**
   * Returns how long from now a change of the output takes. A path's delay runs from its true pin.
   */
  int delay(PathDelays paths, long now, int before, int after, int from, int to) {
    int causes = Rows.differences(before, after) & paths.pinsWithPaths(net);
    if (causes != 0 && lags) {
      int least = Integer.MAX_VALUE;
      int latest = 0;
      for (int pins = causes; pins != 0; pins &= pins - 1) {
        latest = lagOf(pins) < least ? 0 : latest;
        least = Math.min(least, lagOf(pins));
        latest |= lagOf(pins) == least ? pins & -pins : 0;
      }
      return Math.max(
          1, paths.of(net, after ^ ((before ^ after) & 3 * latest), after, from, to) - least);
    }
    for (int event = log.size() - 1;
        causes == 0 && looksBack && event >= 0 && now - log.time(event) < horizon;
        event--) {
      if ((changedPins(event) & paths.pinsWithPaths(net)) != 0) {
        return (int)
            Math.max(
                1,
                paths.of(net, log.before(event), log.after(event), from, to)
                    - (now - log.time(event)));
      }
    }
    return paths.of(net, before, after, from, to);
  }
}
