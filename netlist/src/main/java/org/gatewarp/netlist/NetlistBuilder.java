package org.gatewarp.netlist;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntUnaryOperator;
import org.apiguardian.api.API;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.eclipse.collections.impl.map.mutable.primitive.ObjectIntHashMap;
import org.gatewarp.netlist.diagnostic.InputException;

/** Builds one {@link Netlist}. Nets are named first and may get their drivers in any order. */
public final class NetlistBuilder {
  /** The most nets that a netlist may have. */
  public static final int MAX_NETS = 20_000_000;

  /** The most pins that a gate may have. */
  public static final int MAX_FANIN = 100_000;

  /** The most pins that a LUT may have. */
  public static final int MAX_LUT_PINS = 16;

  private static final Driver NONE = new Driver(Kind.UNDRIVEN, new int[0], new long[0]);

  private final String name;
  private final List<String> names = new ArrayList<>();
  private final ObjectIntHashMap<String> numbers = new ObjectIntHashMap<>();
  private final List<Driver> drivers = new ArrayList<>();
  private final IntArrayList inputs = new IntArrayList();
  private final IntArrayList outputs = new IntArrayList();

  private final Circuit.Builder circuit = new Circuit.Builder();

  private record Driver(Kind kind, int[] pins, long[] table) {}

  public NetlistBuilder(String name) {
    this.name = name;
  }

  /** Returns the number of the net with this name, which is made if it is new. */
  public int net(String netName) {
    int net = numbers.getIfAbsentPut(netName, names.size());
    if (net == names.size()) {
      if (net == MAX_NETS) {
        throw new InputException(name + ": more nets than the limit of " + MAX_NETS);
      }
      names.add(netName);
      drivers.add(NONE);
    }
    return net;
  }

  public int netCount() {
    return names.size();
  }

  public String netName(int net) {
    return names.get(net);
  }

  public boolean isDriven(int net) {
    return drivers.get(net).kind != Kind.UNDRIVEN;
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
    return define(net, kind, NONE.table, pins);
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
    circuit.share(tables);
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
    set(net, new Driver(kind, pins.clone(), own));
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

  private void set(int net, Driver driver) {
    if (isDriven(net)) {
      throw new InputException("net " + netName(net) + " has two drivers");
    }
    drivers.set(net, driver);
  }

  /** Returns the netlist, which takes over the names: the builder must not be used again. */
  public Netlist build() {
    for (int net = 0; net < drivers.size(); net++) {
      Driver driver = drivers.set(net, NONE);
      circuit.add(driver.kind, driver.pins, driver.table);
    }
    drivers.clear();
    return new Netlist(
        name,
        circuit.build(),
        new NetNames(names, numbers),
        inputs.toArray(),
        outputs.toArray(),
        Annotations.NONE);
  }
}
