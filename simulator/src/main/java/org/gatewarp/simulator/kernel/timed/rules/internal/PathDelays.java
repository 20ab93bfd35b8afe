package org.gatewarp.simulator.kernel.timed.rules.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntBinaryOperator;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.NetlistBuilder;
import org.gatewarp.netlist.cell.Arc;
import org.gatewarp.netlist.cell.internal.Behaviour;
import org.gatewarp.netlist.cell.internal.Condition;
import org.gatewarp.netlist.cell.internal.ExactTables;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.netlist.cell.internal.Transitions;
import org.gatewarp.netlist.circuit.internal.Clocking;
import org.jspecify.annotations.Nullable;

/**
 * The delay of a change of an output, by IEEE 1364: the least of the active paths. A path is active
 * if its pin has just made its edge, and its condition holds. One without a condition gives way to
 * one from the same pin that holds. With no active path, the change takes the {@link #least}.
 *
 * <p>Most cells have a row in one table, with four delays for each pin. For {@code (posedge A => Y)
 * = (30, 20)} they are:
 *
 * <pre>
 * A falls: NO_PATH, NO_PATH      A rises: Y falls 20, Y rises 30
 * </pre>
 *
 * <p>So the delay of a change is the least entry over the pins that moved. A cell with conditions,
 * or with delays of its own for x and z, has a list of its paths instead, which is searched.
 */
public final class PathDelays {

  private static final int PER_PIN = 4;

  /** It is more than any delay, so an active path goes before it. */
  private static final int NO_PATH = Integer.MAX_VALUE;

  /**
   * For each cell, from its start: four delays a pin, by whether the pin rises and whether the
   * output does. Equal rows are shared. Those at 0 are for a cell without paths.
   */
  private int[] table = {};

  /**
   * Where each node's delays start in the table, or the complement of its place in {@link #listed}.
   */
  private final int[] starts;

  private final int[] pinsWithPaths;
  private final IntArrayList rows = new IntArrayList();
  private final Map<IntArrayList, Integer> knownRows = new HashMap<>();

  /** The paths of the cells whose delays depend on more than that. */
  private final List<Paths> listed = new ArrayList<>();

  private final Map<List<Object>, Condition> conditions = new HashMap<>();
  private int longest = 1;
  private boolean unit;

  /** {@code delays} are a rise and a fall, or all the {@link Transitions}. */
  private record Path(int edges, @Nullable Condition when, int[] delays) {
    boolean fits(int moved, int row) {
      return (edges & moved) != 0 && (when == null || when.holds(row));
    }
  }

  /**
   * A cell's list.
   *
   * @param idle the delays for when no path is active
   * @param found what searches have found, plus 1, where one pin and the output go between 0 and 1:
   *     by pin, row and the output's level. Threads fill in equal values.
   */
  private record Paths(Path[] all, int rowMask, int[] idle, int[] found) {}

  /** What a change takes that no path holds back. */
  public final int least;

  public PathDelays(int nodes, Clocking.Host host) {
    least = host == Clocking.Host.INSTANT ? 0 : 1;

    unit = least == 1;
    starts = new int[nodes];
    pinsWithPaths = new int[nodes];
    IntStream.range(0, PER_PIN * NetlistBuilder.MAX_LUT_PINS).forEach(unused -> rows.add(NO_PATH));
  }

  public void add(int net, Behaviour type, List<Arc> arcs) {
    boolean plain =
        type.threeState().isZero()
            && (type.exact() == null || type.fit() != ExactTables.Fit.ALWAYS);
    for (Arc arc : arcs) {
      unit = false;
      longest = Math.max(longest, arc.longest());
      pinsWithPaths[net] |= isPath(arc) ? 1 << (2 * arc.input()) : 0;
      plain &=
          arc.condition() == null
              && arc.transitions() == null
              && isPath(arc)
              && arc.longest() < NO_PATH;
    }
    if (!arcs.isEmpty()) {
      starts[net] = plain ? tabulate(type.pins(), arcs) : ~listed.size();
    }
    if (starts[net] < 0) {
      listed.add(
          new Paths(
              arcs.stream().filter(PathDelays::isPath).map(this::path).toArray(Path[]::new),
              (int) ((1L << (2 * type.pins())) - 1),
              arcs.stream()
                  .filter(arc -> !isPath(arc))
                  .map(Arc::delays)
                  .findAny()
                  .orElse(new int[2]),
              new int[type.pins() > Rows.TABLED_PINS ? 0 : (2 * type.pins()) << type.pins()]));
    }
  }

  private static boolean isPath(Arc arc) {
    return arc.condition() != null || !arc.strict();
  }

  private int tabulate(int pins, List<Arc> arcs) {
    int[] row = new int[PER_PIN * pins];
    Arrays.fill(row, NO_PATH);
    for (Arc arc : arcs) {
      for (int pinLevel = 0; pinLevel <= 1; pinLevel++) {
        int fall = PER_PIN * arc.input() + 2 * pinLevel;
        if (arc.edge().matches(pinLevel ^ 1, pinLevel)) {
          row[fall] = together(row[fall], Math.max(least, arc.fall()));
          row[fall + 1] = together(row[fall + 1], Math.max(least, arc.rise()));
        }
      }
    }
    return knownRows.computeIfAbsent(
        IntArrayList.newListWith(row),
        unused -> {
          rows.addAll(row);
          return rows.size() - row.length;
        });
  }

  private Path path(Arc arc) {
    long[] words = arc.condition();
    Condition when =
        words == null
            ? null
            : conditions.computeIfAbsent(
                List.of(LongArrayList.newListWith(words), arc.strict()),
                unused -> new Condition(words, arc.strict()));
    return new Path(
        Edges.of(arc.input(), arc.edge()),
        when,
        arc.transitions() == null ? new int[] {arc.rise(), arc.fall()} : arc.delays());
  }

  /** Ends the adding. */
  public void close() {
    assert table.length == 0;
    table = rows.toArray();
    rows.clear();
    rows.trimToSize();
    knownRows.clear();
  }

  /** Whether every cell takes one tick. */
  public boolean areUnit() {
    return unit;
  }

  public int longest() {
    return longest;
  }

  /** Returns the low bit of each pin from which a path starts. */
  public int pinsWithPaths(int net) {
    return pinsWithPaths[net];
  }

  /**
   * Whether a change of any pins takes the least of the delays {@link #between} each and the
   * output.
   */
  public boolean areSimple(int net, int pins) {
    if (starts[net] <= 0) {
      return starts[net] == 0;
    }
    for (int at = starts[net]; at < starts[net] + PER_PIN * pins; at++) {
      if (table[at] == NO_PATH) {
        return false;
      }
    }
    return true;
  }

  /** Whether a pin has a path, whose delays between 0 and 1 no other pin has a say in. */
  public boolean isFixedFrom(int net, int pin) {
    return (pinsWithPaths[net] >> (2 * pin) & 1) != 0
        && (starts[net] >= 0
            || Arrays.stream(listed.get(~starts[net]).all)
                .allMatch(path -> path.when == null || (path.edges >> (2 * pin) & 3) == 0));
  }

  /** Returns the least or the greatest delay that a change of one pin can be given. */
  public int extreme(int net, int pin, IntBinaryOperator choice) {
    return choice.applyAsInt(extreme(net, pin, 0, choice), extreme(net, pin, 1, choice));
  }

  /** The same for its falls alone, or its rises. */
  public int extreme(int net, int pin, int level, IntBinaryOperator choice) {
    int start = starts[net];
    int edge = Edges.place(pin, level);
    if (start >= 0) {
      return choice.applyAsInt(tabled(start + 2 * edge), tabled(start + 2 * edge + 1));
    }
    Paths cell = listed.get(~start);
    IntArrayList all = new IntArrayList();
    boolean isAlwaysActive = false;
    for (Path path : cell.all) {
      if ((path.edges >> edge & 1) != 0) {
        all.addAll(path.delays);
        isAlwaysActive |= path.when == null;
      }
    }
    if (!isAlwaysActive) {
      all.addAll(cell.idle);
    }
    return Math.max(least, Arrays.stream(all.toArray()).reduce(choice).orElseThrow());
  }

  private int tabled(int place) {
    return table[place] == NO_PATH ? least : table[place];
  }

  /** Returns the delay from one pin's change to a level, to the output's change to a level. */
  public int between(int net, int pin, int pinLevel, int outputLevel) {
    return of(
        net, (pinLevel ^ 1) << (2 * pin), pinLevel << (2 * pin), outputLevel ^ 1, outputLevel);
  }

  /** Takes the rows of the pins before and after this tick, and the output's old and new value. */
  public int of(int net, int before, int after, int from, int to) {
    int edges = Edges.between(before, after);
    int start = starts[net];
    if (start < 0) {
      return Math.max(least, lookUp(listed.get(~start), edges, after, from, to));
    }
    int first = start + rises(from, to);
    int best = edges == 0 ? NO_PATH : table[first + 2 * Integer.numberOfTrailingZeros(edges)];
    for (int rest = edges & (edges - 1); rest != 0; rest &= rest - 1) {
      best = together(best, table[first + 2 * Integer.numberOfTrailingZeros(rest)]);
    }
    return best == NO_PATH ? least : best;
  }

  /** Returns the delay when the pins of two paths change in the same tick. */
  public static int together(int one, int other) {
    return Math.min(one, other);
  }

  /**
   * Returns what is left of a path's delay, which runs from its pin, so long after that changed.
   */
  public int remaining(int delay, long age) {
    return (int) Math.max(least, delay - age);
  }

  private static int rises(int from, int to) {
    return Edges.between(from, to) >> 1;
  }

  private int lookUp(Paths cell, int edges, int place, int from, int to) {
    int row = place & cell.rowMask;
    if (Integer.bitCount(edges) != 1
        || Rows.unknowns(row) != 0
        || from + to != 1
        || cell.found.length == 0) {
      return search(cell, edges, row, from, to);
    }
    int at =
        2 * (Rows.firstPin(edges) << (Integer.bitCount(cell.rowMask) / 2) | Rows.gather(row)) + to;
    if (cell.found[at] == 0) {
      cell.found[at] = search(cell, edges, row, from, to) + 1;
    }
    return cell.found[at] - 1;
  }

  private int search(Paths cell, int edges, int row, int from, int to) {
    int conditionalEdges = 0;
    for (Path path : cell.all) {
      conditionalEdges |= path.when != null && path.fits(edges, row) ? path.edges & edges : 0;
    }
    int best = NO_PATH;
    for (Path path : cell.all) {
      if (path.fits(path.when == null ? edges & ~conditionalEdges : edges, row)) {
        best = together(best, delay(path.delays, from, to));
      }
    }
    return best == NO_PATH ? delay(cell.idle, from, to) : best;
  }

  private static int delay(int[] delays, int from, int to) {
    if (delays.length == 2 && (from & to & Logic.X) == 0) {
      return delays[1 - rises(from, to)];
    }
    return (delays.length == 2 ? Transitions.of(delays[0], delays[1]) : delays)
        [Transitions.place(from, to)];
  }
}
