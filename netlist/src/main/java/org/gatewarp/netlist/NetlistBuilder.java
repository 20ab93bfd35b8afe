package org.gatewarp.netlist;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntUnaryOperator;
import java.util.regex.Pattern;
import org.apiguardian.api.API;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.eclipse.collections.impl.map.mutable.primitive.ObjectIntHashMap;
import org.eclipse.collections.impl.set.mutable.primitive.IntHashSet;
import org.gatewarp.netlist.diagnostic.InputException;
import org.jspecify.annotations.Nullable;

/** Builds one {@link Netlist}. Nets are named first and may get their drivers in any order. */
public final class NetlistBuilder {
  /** The most nets that a netlist may have. */
  public static final int MAX_NETS = 20_000_000;

  /** The most pins that a gate may have. */
  public static final int MAX_FANIN = 100_000;

  /** The most pins that a LUT may have. */
  public static final int MAX_LUT_PINS = 16;

  private static final long[] NO_TABLE = {};
  private static final int UNDRIVEN = -1;
  private static final Pattern NUMBERED = Pattern.compile("\\$(0|[1-9]\\d{0,8})");

  private final String name;

  /** Null for a net that goes by its number after a "$", as most of a routed chip's do. */
  private final List<@Nullable String> names = new ArrayList<>();

  private final ObjectIntHashMap<String> numbers = new ObjectIntHashMap<>();

  /** The numbers that a name of the user's has taken before their nets were made. */
  private final IntHashSet claimed = new IntHashSet();

  /** The drivers in the order that they were given, and each net's place among them. */
  private final Circuit.Builder drivers = new Circuit.Builder();

  private final IntArrayList places = new IntArrayList();
  private final IntArrayList inputs = new IntArrayList();
  private final IntArrayList outputs = new IntArrayList();

  public NetlistBuilder(String name) {
    this.name = name;
  }

  /** Returns the number of the net with this name, which is made if it is new. */
  public int net(String netName) {
    int net = numberIn(netName);
    net =
        net >= 0 && net < names.size() && names.get(net) == null
            ? net
            : numbers.getIfAbsentPut(netName, names.size());
    return net == names.size() ? add(netName) : net;
  }

  /** Returns the number in a name such as "$12", or -1. */
  private int numberIn(String netName) {
    int number =
        netName.startsWith("$") && NUMBERED.matcher(netName).matches()
            ? Integer.parseInt(netName.substring(1))
            : -1;
    if (number >= names.size()) {
      claimed.add(number);
    }
    return number;
  }

  /** For readers: as {@link #freshNet} with a "$" and the new net's number. */
  @API(status = API.Status.INTERNAL)
  public int unnamedNet() {
    return claimed.contains(names.size()) ? freshNet("$" + names.size()) : add(null);
  }

  private int add(@Nullable String netName) {
    if (names.size() == MAX_NETS) {
      throw new InputException(name + ": more nets than the limit of " + MAX_NETS);
    }
    names.add(netName);
    places.add(UNDRIVEN);
    return names.size() - 1;
  }

  public int netCount() {
    return names.size();
  }

  public String netName(int net) {
    return NetNames.orNumber(names, net);
  }

  public boolean isDriven(int net) {
    return places.get(net) != UNDRIVEN;
  }

  /** Makes the net the next output. */
  public void output(int net) {
    outputs.add(net);
  }

  /** Makes a net, whose name gets a suffix if it is taken. */
  public int freshNet(String netName) {
    int fresh = names.size();
    String unused = netName;
    while (net(unused) != fresh) {
      unused += "$";
    }
    return fresh;
  }

  /** Gives the net a driver that needs no table, and returns the net. Inputs keep their order. */
  public int drive(int net, Kind kind, int... pins) {
    return define(net, kind, NO_TABLE, pins);
  }

  /** Drives the net by a truth table, whose row number has the first pin as its lowest bit. */
  public int driveByTable(int net, long[] table, int... pins) {
    return define(net, Kind.LUT, table, pins);
  }

  /** Drives the net as one of another circuit is driven, with the pins renumbered. */
  public int driveLike(int net, Circuit from, int original, IntUnaryOperator renumber) {
    int[] pins = new int[from.faninCount(original)];
    Arrays.setAll(pins, pin -> renumber.applyAsInt(from.fanin(original, pin)));
    share(from.parts().shared());
    return define(net, from.kind(original), from.table(original), pins);
  }

  /** For readers: sets the tables that cells refer to. */
  @API(status = API.Status.INTERNAL)
  public void share(byte[][] tables) {
    drivers.share(tables);
  }

  /** Gives the net any driver, with the table that its {@link Kind} calls for. */
  public int define(int net, Kind kind, long[] table, int... pins) {
    Optional<String> problem = pinCountProblem(kind, pins.length);
    if (problem.isPresent() || (kind == Kind.LUT && table.length == 0)) {
      throw new InputException(netName(net) + ": " + problem.orElse("a LUT needs a truth table"));
    }
    long[] own = kind == Kind.LUT ? Arrays.copyOf(table, Circuit.tableWords(pins.length)) : table;
    if (kind == Kind.LUT && pins.length < 6) {
      own[0] &= (1L << (1 << pins.length)) - 1;
    }
    if (isDriven(net)) {
      throw new InputException("net " + netName(net) + " has two drivers");
    }
    if (kind != Kind.UNDRIVEN) {
      places.set(net, drivers.size());
      drivers.add(kind, pins, own);
    }
    if (kind == Kind.INPUT) {
      inputs.add(net);
    }
    return net;
  }

  /** Says why a driver of this kind cannot have so many pins, if it cannot. */
  public static Optional<String> pinCountProblem(Kind kind, int pins) {
    int most =
        switch (kind) {
          case INPUT, UNDRIVEN, ZERO, ONE, CLOCK -> 0;
          case DFF, BUF, NOT -> 1;
          case LUT -> MAX_LUT_PINS;
          default -> MAX_FANIN;
        };
    if ((pins >= Math.min(1, most) || kind.hasTiming()) && pins <= most) {
      return Optional.empty();
    }
    String wanted = most == 0 ? "no pins" : most == 1 ? "1 pin" : "1 to " + most + " pins";
    return Optional.of(kind + " takes " + wanted + ", not " + pins);
  }

  /** Returns the netlist, which takes over the names: the builder must not be used again. */
  public Netlist build() {
    int none = drivers.size();
    drivers.add(Kind.UNDRIVEN, new int[0]);
    int[] order = places.toArray();
    Arrays.setAll(order, net -> order[net] == UNDRIVEN ? none : order[net]);
    return new Netlist(
        name,
        new Circuit(drivers.parts().select(order, 0, net -> net)),
        NetNames.of(names),
        inputs.toArray(),
        outputs.toArray(),
        Annotations.NONE);
  }
}
