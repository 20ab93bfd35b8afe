package org.gatewarp.simulator.kernel.timed.design.internal;

import java.util.BitSet;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.circuit.internal.CellModel;
import org.gatewarp.simulator.kernel.timed.rules.internal.StorageCell;

/**
 * Folds wires, buffers and inverters into the net that they follow. A <em>root</em> and its
 * <em>followers</em> are a family. A follower repeats each change of its root a fixed lag later, so
 * a wire's delay is a number on the link to its reader, and a clock tree is a table of lags.
 *
 * <pre>
 * clk ─ wire (2, 1) ─ INV (30, 20) ─ n      delays are (rise, fall)
 * n has root clk, is inverted, and lags 1 + 30 when clk falls, and 2 + 20 when it rises
 * </pre>
 *
 * <p>That holds while the root's changes are <em>clean</em>: between 0 and 1, at least {@link
 * #leastGaps} apart, and over {@link #reaches} before the end of the stretch. Otherwise the level
 * loop <em>expands</em> the family, and simulates each follower as the cell that it is. So what is
 * folded decides the speed, and never the result.
 */
public final class Families {
  /** The longest lag or delay that fits in half an int, since they are packed in pairs. */
  static final int LONGEST_LAG = 0xffff;

  /** The root of each net, which for a root is itself. */
  public final int[] roots;

  /** 1 for each net that is the inverse of its root. */
  public final byte[] inverted;

  /** Each root's followers, after those that they read, from {@code firsts[root]} to the next. */
  public final int[] firsts;

  public final int[] followers;

  /**
   * For each root, the shortest pulse that is safe to fold. A shorter one could be swallowed by the
   * delay of a follower, or break a check of a flip-flop that the family clocks.
   */
  final int[] leastGaps;

  /**
   * For each root, how long its changes take to be over: the last follower has changed, and the
   * window of every check on the family has closed.
   */
  final int[] reaches;

  /** The nets that can bring about a change of a clock pin. */
  public final BitSet clocking = new BitSet();

  private final CellTables tables;
  private final Circuit circuit;

  /** Two for each net: its lag when its root falls, and when it rises. */
  private final int[] lags;

  Families(CellTables tables) {
    this.tables = tables;
    circuit = tables.graph.circuit;
    int nets = circuit.netCount();
    roots = IntStream.range(0, nets).toArray();
    inverted = new byte[nets];
    lags = new int[2 * nets];
    leastGaps = new int[nets];
    reaches = new int[nets];
    markClocking();
    IntArrayList folded = fold();
    firsts = new int[nets + 1];
    folded.forEach(net -> firsts[roots[net]]++);
    for (int net = 0; net < nets; net++) {
      firsts[net + 1] += firsts[net];
    }
    followers = new int[folded.size()];
    for (int i = folded.size() - 1; i >= 0; i--) {
      followers[--firsts[roots[folded.get(i)]]] = folded.get(i);
    }
    for (int net = 0; net < tables.storageEnd; net++) {
      if (tables.stores(net)) {
        allowForChecks(net, tables.storage(net));
      }
    }
  }

  /** Returns how long after its root goes to a level a net follows. */
  public int lag(int net, int rootLevel) {
    return lags[2 * net + rootLevel];
  }

  /** Returns a follower's value once it has caught up with its root. */
  public int settled(int net, byte[] values) {
    int value = values[roots[net]];
    return value > Logic.ONE ? Logic.X : value ^ inverted[net];
  }

  /**
   * Whether a net is a gate whose output is one load from a table, and whose delays can be packed.
   */
  boolean isSimpleGate(int net) {
    return tables.graph.isTabled(net)
        && IntStream.range(0, circuit.faninCount(net))
            .allMatch(pin -> tables.delays.extreme(net, pin, Math::max) <= LONGEST_LAG);
  }

  /** Returns a time that no pulse between 0 and 1 on a net is shorter than. */
  int narrowestPulse(int net) {
    int narrowest = isSimpleGate(net) && circuit.faninCount(net) > 0 ? Integer.MAX_VALUE : 1;
    for (int pin = 0; narrowest > 1 && pin < circuit.faninCount(net); pin++) {
      narrowest = Math.min(narrowest, tables.delays.extreme(net, pin, Math::min));
    }
    return narrowest;
  }

  private void markClocking() {
    CellModel model = tables.graph.model;
    IntArrayList found = new IntArrayList();
    IntConsumer mark =
        net -> {
          if (!clocking.get(net)) {
            clocking.set(net);
            found.add(net);
          }
        };
    for (int net = 0; net < tables.storageEnd; net++) {
      for (int pin = 0; pin < circuit.faninCount(net); pin++) {
        if (model.isClockPin(net, pin)) {
          mark.accept(circuit.fanin(net, pin));
        }
      }
    }
    for (int i = 0; i < found.size(); i++) {
      for (int pin = 0; pin < circuit.faninCount(found.get(i)); pin++) {
        if (model.follows(found.get(i), pin)) {
          mark.accept(circuit.fanin(found.get(i), pin));
        }
      }
    }
  }

  /** Returns the followers, each after the net that it reads. A ring of buffers has none. */
  private IntArrayList fold() {
    BitSet repeaters = new BitSet();
    IntArrayList reached = new IntArrayList();
    for (int net = 0; net < roots.length; net++) {
      if (tables.graph.repeats(net)) {
        repeaters.set(net);
      } else {
        reached.add(net);
      }
    }
    IntArrayList folded = new IntArrayList();
    for (int i = 0; i < reached.size(); i++) {
      int source = reached.get(i);
      for (int link = 0; link < circuit.fanoutCount(source); link++) {
        int net = circuit.fanout(source, link);
        if (repeaters.get(net)) {
          reached.add(net);
          if (follow(net, source)) {
            folded.add(net);
          }
        }
      }
    }
    return folded;
  }

  /**
   * Makes a net a follower, unless its root can make pulses so short that its delay would swallow
   * them. The family would then be expanded too often to gain.
   */
  private boolean follow(int net, int source) {
    int root = roots[source];
    int inverts = inverted[source] ^ tables.graph.output(net, Logic.ZERO);
    long[] own = new long[2];
    long gap = 0;
    for (int level = 0; level <= 1; level++) {
      own[level] =
          (long) lag(source, level)
              + tables.delays.between(net, 0, level ^ inverted[source], level ^ inverts);
      gap = Math.max(gap, own[level] - lag(source, level ^ 1));
    }
    boolean glitches = circuit.kind(root).isGate() && !clocking.get(net);
    if (Math.max(own[0], own[1]) > LONGEST_LAG || (glitches && gap > narrowestPulse(root))) {
      return false;
    }
    roots[net] = root;
    inverted[net] = (byte) inverts;
    lags[2 * net] = (int) own[0];
    lags[2 * net + 1] = (int) own[1];
    leastGaps[root] = Math.max(leastGaps[root], (int) gap);
    reaches[root] = Math.max(reaches[root], Math.max(lag(net, 0), lag(net, 1)));
    return true;
  }

  private void allowForChecks(int net, StorageCell cell) {
    int horizon = Math.min(cell.horizon(), Integer.MAX_VALUE / 2);
    for (int pin = 0; pin < circuit.faninCount(net); pin++) {
      int source = circuit.fanin(net, pin);
      int root = roots[source];
      reaches[root] = Math.max(reaches[root], horizon + Math.max(lag(source, 0), lag(source, 1)));
      if (pin == cell.clockPin) {
        int skew = Math.abs(lag(source, 0) - lag(source, 1));
        leastGaps[root] = Math.max(leastGaps[root], horizon + skew);
      }
    }
  }
}
