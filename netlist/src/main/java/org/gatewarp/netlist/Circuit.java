package org.gatewarp.netlist;

import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import java.util.function.Predicate;
import org.apiguardian.api.API;
import org.eclipse.collections.impl.list.mutable.primitive.ByteArrayList;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;
import org.gatewarp.netlist.cell.Tables;
import org.gatewarp.netlist.cell.internal.ExactTables;

/**
 * Gates and their wiring in flat arrays, without names or ports. A net has one driver, so a net and
 * its driver share a number. Immutable.
 */
public final class Circuit {
  private static final Kind[] KINDS = Kind.values();

  private final Parts parts;
  private final int[] fanoutStart;
  private final int[] fanouts;

  /**
   * The arrays of a circuit, which nobody may change once it is built.
   *
   * @param kinds each net's {@link Kind}, by ordinal
   * @param faninStart where each net's pins start in {@code fanins}, and where the last ones end
   * @param tableStart likewise for each net's table in {@code tables}; empty if no net has one
   * @param shared the {@link ExactTables} that cells refer to
   */
  public record Parts(
      byte[] kinds,
      int[] faninStart,
      int[] fanins,
      int[] tableStart,
      long[] tables,
      byte[][] shared) {
    /** Makes them for a circuit without shared tables. */
    public Parts(byte[] kinds, int[] faninStart, int[] fanins, int[] tableStart, long[] tables) {
      this(kinds, faninStart, fanins, tableStart, tables, new byte[0][]);
    }

    /**
     * Returns some of the nets in a new order, with their pins renumbered. The first few become
     * inputs.
     */
    @API(status = API.Status.INTERNAL)
    @SuppressWarnings("EnumOrdinal")
    public Parts select(int[] nets, int inputs, IntUnaryOperator renumber) {
      byte[] newKinds = new byte[nets.length];
      for (int net = 0; net < nets.length; net++) {
        newKinds[net] = net < inputs ? (byte) Kind.INPUT.ordinal() : kinds[nets[net]];
      }
      int[] pinStarts = starts(faninStart, nets, inputs);
      int[] pins = gather(fanins, faninStart, nets, pinStarts, new int[pinStarts[nets.length]]);
      Arrays.setAll(pins, pin -> renumber.applyAsInt(pins[pin]));
      int[] wordStarts = tables.length == 0 ? new int[0] : starts(tableStart, nets, inputs);
      long[] words =
          tables.length == 0
              ? tables
              : gather(tables, tableStart, nets, wordStarts, new long[wordStarts[nets.length]]);
      return new Parts(
          newKinds, pinStarts, pins, words.length == 0 ? new int[0] : wordStarts, words, shared);
    }

    private static int[] starts(int[] old, int[] nets, int inputs) {
      int[] starts = new int[nets.length + 1];
      for (int net = inputs; net < nets.length; net++) {
        starts[net + 1] = starts[net] + old[nets[net] + 1] - old[nets[net]];
      }
      return starts;
    }

    private static <A> A gather(A from, int[] old, int[] nets, int[] starts, A into) {
      for (int net = 0; net < nets.length; net++) {
        System.arraycopy(from, old[nets[net]], into, starts[net], starts[net + 1] - starts[net]);
      }
      return into;
    }
  }

  /** Takes ownership of the arrays. */
  public Circuit(Parts parts) {
    this.parts = parts;
    int nets = parts.kinds.length;
    fanoutStart = new int[nets + 1];
    for (int source : parts.fanins) {
      fanoutStart[source + 1]++;
    }
    for (int net = 0; net < nets; net++) {
      fanoutStart[net + 1] += fanoutStart[net];
    }
    fanouts = new int[parts.fanins.length];
    int[] next = fanoutStart.clone();
    for (int net = 0; net < nets; net++) {
      for (int pin = 0; pin < faninCount(net); pin++) {
        fanouts[next[fanin(net, pin)]++] = net;
      }
    }
  }

  /** Returns the arrays themselves, for a codec to read. */
  public Parts parts() {
    return parts;
  }

  public int netCount() {
    return parts.kinds.length;
  }

  public int pinCount() {
    return parts.fanins.length;
  }

  public Kind kind(int net) {
    return KINDS[parts.kinds[net]];
  }

  public int faninCount(int net) {
    return parts.faninStart[net + 1] - parts.faninStart[net];
  }

  public int fanin(int net, int pin) {
    return parts.fanins[parts.faninStart[net] + pin];
  }

  /** Returns how many pins read the net. A gate that reads it twice counts twice. */
  public int fanoutCount(int net) {
    return fanoutStart[net + 1] - fanoutStart[net];
  }

  public int fanout(int net, int index) {
    return fanouts[fanoutStart[net] + index];
  }

  /** Returns how many nets have a driver of the given sort. */
  public int count(Predicate<Kind> sort) {
    int count = 0;
    for (byte kind : parts.kinds) {
      count += sort.test(KINDS[kind]) ? 1 : 0;
    }
    return count;
  }

  /** Returns one row of a LUT's truth table. The first pin is the lowest bit of the row number. */
  public int tableRow(int lut, int row) {
    return Tables.row(parts.tables, parts.tableStart[lut], row);
  }

  /** Returns a copy of a net's table, whose meaning its {@link Kind} gives. Most have none. */
  public long[] table(int net) {
    return parts.tables.length == 0
        ? parts.tables
        : Arrays.copyOfRange(parts.tables, parts.tableStart[net], parts.tableStart[net + 1]);
  }

  /**
   * Returns a flip-flop's value at time 0: the one that the netlist states, or else {@code init}.
   */
  public byte firstValue(int flipFlop, byte init) {
    long[] stated = table(flipFlop);
    return stated.length == 0 ? init : (byte) stated[0];
  }

  /** Returns how many words hold the truth table of a LUT. */
  public static int tableWords(int pins) {
    return Tables.words(pins);
  }

  /** Returns a gate's output, given the value of each net that it reads. */
  public byte evaluate(int gate, IntUnaryOperator valueOfNet) {
    int pins = faninCount(gate);
    boolean lut = kind(gate) == Kind.LUT;
    // For a LUT these are masks of pins; for any other gate, counts.
    int ones = 0;
    int unknowns = 0;
    for (int pin = 0; pin < pins; pin++) {
      int value = valueOfNet.applyAsInt(fanin(gate, pin));
      ones += (value & 1) << (lut ? pin : 0);
      unknowns += (value >> 1) << (lut ? pin : 0);
    }
    return lut
        ? Tables.lookUp(parts.tables, parts.tableStart[gate], ones, unknowns)
        : kind(gate).output(pins - ones - unknowns, ones, unknowns);
  }

  /**
   * Evaluates a gate on 64 sets of 0s and 1s at once. A net's word is {@code words[slots[net]]}.
   */
  public long evaluateWords(int gate, long[] words, int[] slots) {
    Kind kind = kind(gate);
    if (kind == Kind.LUT) {
      return select(gate, faninCount(gate), 0, words, slots);
    }
    long all = -1;
    long any = 0;
    long parity = 0;
    for (int pin = parts.faninStart[gate]; pin < parts.faninStart[gate + 1]; pin++) {
      long word = words[slots[parts.fanins[pin]]];
      all &= word;
      any |= word;
      parity ^= word;
    }
    long plain =
        switch (kind) {
          case OR, NOR -> any;
          case XOR, XNOR -> parity;
          default -> all;
        };
    return kind.inverts() ? ~plain : plain;
  }

  /** Shannon's expansion of the rows from {@code row} on, over the first so many pins. */
  private long select(int lut, int pins, int row, long[] words, int[] slots) {
    if (pins == 0) {
      return -(long) tableRow(lut, row);
    }
    long selector = words[slots[fanin(lut, pins - 1)]];
    return (~selector & select(lut, pins - 1, row, words, slots))
        | (selector & select(lut, pins - 1, row | 1 << (pins - 1), words, slots));
  }

  /** Builds a circuit net by net, in the order of their numbers. Pins may name later nets. */
  public static final class Builder {
    private final ByteArrayList kinds = new ByteArrayList();
    private final IntArrayList faninStart = IntArrayList.newListWith(0);
    private final IntArrayList fanins = new IntArrayList();
    private final IntArrayList tableStart = IntArrayList.newListWith(0);
    private final LongArrayList tables = new LongArrayList();

    private byte[][] shared = {};

    /** Sets the {@link Parts#shared} tables, unless these are none. */
    void share(byte[][] all) {
      shared = all.length == 0 ? shared : all;
    }

    /** Adds the next net. */
    public void add(Kind kind, int[] pins, long... table) {
      @SuppressWarnings("EnumOrdinal") // Kind is the only reader of these bytes.
      byte code = (byte) kind.ordinal();
      kinds.add(code);
      fanins.addAll(pins);
      faninStart.add(fanins.size());
      tables.addAll(table);
      tableStart.add(tables.size());
    }

    /** Adds the next net as a copy of another circuit's, with its pins renumbered. */
    public void copy(Circuit from, int net, IntUnaryOperator renumber) {
      int[] pins = new int[from.faninCount(net)];
      for (int pin = 0; pin < pins.length; pin++) {
        pins[pin] = renumber.applyAsInt(from.fanin(net, pin));
      }
      add(from.kind(net), pins, from.table(net));
      share(from.parts.shared);
    }

    int size() {
      return kinds.size();
    }

    Parts parts() {
      int[] starts = tables.isEmpty() ? new int[0] : tableStart.toArray();
      return new Parts(
          kinds.toArray(),
          faninStart.toArray(),
          fanins.toArray(),
          starts,
          tables.toArray(),
          shared);
    }

    public Circuit build() {
      return new Circuit(parts());
    }
  }
}
