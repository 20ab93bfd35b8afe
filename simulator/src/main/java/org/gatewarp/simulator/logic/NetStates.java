package org.gatewarp.simulator.logic;

import java.nio.ByteBuffer;
import java.nio.LongBuffer;
import java.util.Arrays;
import org.apiguardian.api.API;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Fingerprint;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.cell.Cell;
import org.gatewarp.netlist.cell.Edge;
import org.gatewarp.netlist.lowering.internal.SettledState;
import org.gatewarp.simulator.epoch.Snapshot;
import org.gatewarp.simulator.time.internal.VirtualTime;

/**
 * All the state of a circuit with explicit clocks and delays: four words a net. In a snapshot they
 * follow the nets' values, so their layout is part of the checkpoint format.
 */
@API(status = API.Status.INTERNAL)
public final class NetStates {
  public static final int WORDS = 4;
  public static final int BYTES = WORDS * Long.BYTES;

  /**
   * After all the nets' words come the recent events on cells' pins: a net, a time and two rows.
   */
  public static final int EVENT_WORDS = 3;

  /** The time of an edge that has not happened. */
  public static final long LONG_AGO = -VirtualTime.NEVER;

  /** The level of a clock that has not yet left the x that it started at. */
  public static final int UNSEEN = 3;

  /** Fields of the first word. */
  private static final int SCHEDULED_SHIFT = 2;

  private static final int STORED_SHIFT = 4;
  private static final int LEVEL_SHIFT = 8;

  private static final int DUE = 1;
  private static final int ROSE = 2;
  private static final int FELL = 3;

  private final long[] words;

  /** Starts with every net at x. */
  public NetStates(int nets) {
    words = new long[WORDS * nets];
    for (int net = 0; net < nets; net++) {
      words[WORDS * net] = Logic.X | UNSEEN << LEVEL_SHIFT;
      words[WORDS * net + DUE] = VirtualTime.NEVER;
      words[WORDS * net + ROSE] = LONG_AGO;
      words[WORDS * net + FELL] = LONG_AGO;
    }
  }

  /** Returns those in the snapshot of an explicit netlist, past cycle 0. */
  public static NetStates of(Snapshot snapshot, int nets) {
    NetStates states = new NetStates(nets);
    ByteBuffer.wrap(snapshot.values()).position(nets).asLongBuffer().get(states.words);
    return states;
  }

  /** Returns the words of the events in the state of so many nets. */
  public static long[] events(byte[] state, int nets) {
    LongBuffer rest = ByteBuffer.wrap(state).position(nets * (1 + BYTES)).asLongBuffer();
    long[] events = new long[rest.remaining()];
    rest.get(events);
    return events;
  }

  /**
   * Whether a run goes on in the same way from two snapshots' values at the same cycle. Kernels
   * differ in what they leave in the fields that nothing reads.
   */
  public static boolean areEquivalent(Netlist netlist, byte[] one, byte[] other) {
    return digest(netlist, one).equals(digest(netlist, other));
  }

  /** Returns what is the same for two snapshots' values just if they {@link #areEquivalent}. */
  public static String digest(Netlist netlist, byte[] state) {
    Circuit circuit = netlist.circuit();
    int nets = circuit.netCount();
    if (!netlist.isExplicit()) {
      return new Fingerprint().add(state).hex();
    }
    NetStates states = of(new Snapshot(1, state), nets);
    ByteBuffer essence = ByteBuffer.allocate(state.length);
    for (int net = 0; net < nets; net++) {
      Kind kind = circuit.kind(net);
      if (kind != Kind.UNDRIVEN) {
        essence
            .put(state[net])
            .putLong(states.essence(net, kind))
            .putLong(kind == Kind.CLOCK ? 0 : states.due(net));
      }
    }
    Arrays.stream(events(state, nets)).forEach(essence::putLong);
    return new Fingerprint().add(Arrays.copyOf(essence.array(), essence.position())).hex();
  }

  private long essence(int net, Kind kind) {
    long unscheduled =
        kind == Kind.CLOCK || due(net) == VirtualTime.NEVER ? 3 << SCHEDULED_SHIFT : 0;
    long unstored = kind == Kind.STORE ? 0 : 15 << STORED_SHIFT | 3 << LEVEL_SHIFT;
    return words[WORDS * net] & ~(unscheduled | unstored);
  }

  /** Returns a state with some more events. */
  public static byte[] withEvents(byte[] state, long[] events) {
    if (events.length == 0) {
      return state;
    }
    ByteBuffer all = ByteBuffer.allocate(state.length + Long.BYTES * events.length).put(state);
    all.asLongBuffer().put(events);
    return all.array();
  }

  /** Returns the values of the {@link Snapshot} of a design at rest. */
  public static byte[] snapshot(SettledState state) {
    int nets = state.values().length;
    NetStates states = new NetStates(nets);
    for (int net = 0; net < nets; net++) {
      states.restore(net, state.values()[net], LONG_AGO, LONG_AGO);
      states.store(net, state.pairs()[net], state.levels()[net]);
    }
    ByteBuffer bytes = ByteBuffer.allocate(nets * (1 + BYTES)).put(state.values());
    bytes.asLongBuffer().put(states.words);
    return bytes.array();
  }

  /** Gives a net a value, and the times at which it last rose and fell. */
  public void restore(int net, int value, long rose, long fell) {
    set(net, 0, 3, value);
    words[WORDS * net + ROSE] = rose;
    words[WORDS * net + FELL] = fell;
  }

  /** Returns the words themselves, to be saved and restored. */
  public long[] words() {
    return words;
  }

  public int value(int net) {
    return (int) words[WORDS * net] & 3;
  }

  /** Gives a net a value now, in place of any that was scheduled. */
  public void change(int net, int value, long now) {
    if (value(net) + value == 1) {
      words[WORDS * net + (value == Logic.ONE ? ROSE : FELL)] = now;
    }
    set(net, 0, 3, value);
    words[WORDS * net + DUE] = VirtualTime.NEVER;
  }

  /** Returns when the net's one scheduled change is due, or {@link VirtualTime#NEVER}. */
  public long due(int net) {
    return words[WORDS * net + DUE];
  }

  public int scheduled(int net) {
    return (int) words[WORDS * net] >> SCHEDULED_SHIFT & 3;
  }

  public void schedule(int net, int value, long time) {
    set(net, SCHEDULED_SHIFT, 3, value);
    words[WORDS * net + DUE] = time;
  }

  /** Returns when the net last went between 0 and 1 in a direction. */
  public long last(int net, Edge edge) {
    long rose = edge == Edge.NEGEDGE ? LONG_AGO : words[WORDS * net + ROSE];
    return Math.max(rose, edge == Edge.POSEDGE ? LONG_AGO : words[WORDS * net + FELL]);
  }

  /** Returns what the net's cell stores, as a {@link Cell#pair}. */
  public int stored(int net) {
    return (int) words[WORDS * net] >> STORED_SHIFT & 15;
  }

  /** Returns the level that the cell's clock had when it was last evaluated. */
  public int level(int net) {
    return (int) words[WORDS * net] >> LEVEL_SHIFT & 3;
  }

  public void store(int net, int pair, int level) {
    set(net, STORED_SHIFT, 15, pair);
    set(net, LEVEL_SHIFT, 3, level);
  }

  private void set(int net, int shift, long mask, long value) {
    words[WORDS * net] = (words[WORDS * net] & ~(mask << shift)) | value << shift;
  }
}
