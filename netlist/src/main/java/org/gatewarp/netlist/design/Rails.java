package org.gatewarp.netlist.design;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntUnaryOperator;
import java.util.regex.Pattern;
import org.eclipse.collections.impl.map.mutable.primitive.IntByteHashMap;
import org.eclipse.collections.impl.map.mutable.primitive.IntIntHashMap;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.netlist.design.internal.Drive;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Location;
import org.gatewarp.netlist.library.internal.LibraryCell;
import org.gatewarp.netlist.library.internal.Supplies;

/** Finds the nets that are power and ground, and so what a powered model does in each place. */
final class Rails {
  /** A port on a model's power pin may also be a signal that switches the power. */
  private static final Pattern LIKE_A_RAIL = Pattern.compile("(?i)[ad]?(v[dscpg]|gnd).*");

  private final Design design;
  private final Catalogue catalogue;
  private final List<Placement> waiting = new ArrayList<>();

  /** The nets on power pins, with those pins' levels: of Liberty's cells, and of models. */
  private final IntByteHashMap stated = new IntByteHashMap();

  private final IntByteHashMap guessed = new IntByteHashMap();

  /** The level of each root net that is a rail of the top module. */
  private final IntByteHashMap ports = new IntByteHashMap();

  /** The ports that a model looks at, each with the level that a host must give it. */
  final Map<String, Integer> awaited = new LinkedHashMap<>();

  /** The nets on the power pins that models look at. */
  private final IntByteHashMap needed = new IntByteHashMap();

  /** An instance of a cell, with the nets as its {@link Footprint} numbers them. */
  record Placement(
      Location where, List<String> scope, String name, Catalogue.Entry entry, int[] nets) {
    void place(Design design, Footprint footprint) {
      footprint.place(design, where, scope, name, nets);
    }
  }

  Rails(Design design, Catalogue catalogue) {
    this.design = design;
    this.catalogue = catalogue;
  }

  /** Notes an instance's supplies, and keeps it for later if what it does depends on them. */
  boolean waitsForSupplies(Placement placement) {
    LibraryCell cell = requireNonNull(placement.entry.cell());
    if (cell.supplies().values().stream().allMatch(level -> level == Rows.Z)) {
      return false;
    }
    boolean model = placement.entry.module() != null;
    cell.supplies()
        .forEach(
            (pin, level) -> {
              int net = catalogue.footprint(cell).netOn(pin, placement.nets);
              if (net >= 0 && level != Logic.X) {
                (model ? guessed : stated).put(net, level);
                if (catalogue.host.reads(cell, pin)) {
                  needed.put(net, level);
                }
              }
            });
    return model && !cell.parts().isEmpty() && waiting.add(placement);
  }

  static boolean isLikeARail(String port) {
    return LIKE_A_RAIL.matcher(port).matches();
  }

  /** Returns the level of a net that is a port of the top module, or x if it is no rail. */
  byte levelOfPort(int net) {
    return ports.getIfAbsent(design.root(net), Logic.X);
  }

  /** Places the instances that were kept, once all the design's wiring is known. */
  void placePoweredCells(Scope top, boolean hosted) {
    findPorts(top, hosted);
    IntUnaryOperator levelOf = waiting.isEmpty() ? net -> Logic.X : constants();
    for (Placement placement : waiting) {
      LibraryCell usual = requireNonNull(placement.entry.cell());
      Footprint footprint = catalogue.footprint(usual);
      Map<String, Byte> tied = new TreeMap<>();
      for (String pin : usual.supplies().keySet()) {
        int level = levelOf.applyAsInt(footprint.netOn(pin, placement.nets));
        boolean isOpen = requireNonNull(usual.supplies().get(pin)) == Rows.Z;
        tied.put(
            pin,
            isOpen
                ? (byte) Rows.Z
                : hosted && !catalogue.host.reads(usual, pin)
                    ? Supplies.levelOf(pin)
                    : (byte) level);
      }
      LibraryCell cell =
          tied.equals(usual.supplies())
              ? usual
              : catalogue.compile(requireNonNull(placement.entry.module()), tied);
      if (cell == null) {
        throw new InputException(
            new Diagnostic(
                placement.where,
                "with its supplies off their rails, cell "
                    + usual.name()
                    + " has too many inputs"));
      }
      Footprint own = catalogue.footprint(cell);
      own.place(
          design,
          placement.where,
          placement.scope,
          placement.name,
          cell.equals(usual) ? placement.nets : footprint.renumbered(placement.nets, own));
    }
    waiting.clear();
  }

  /** Under a host, a port that no cell takes for a supply is a signal, whatever its name. */
  private void findPorts(Scope top, boolean hosted) {
    IntByteHashMap read = byRoot(needed);
    IntByteHashMap certain = byRoot(stated);
    IntByteHashMap likely = byRoot(guessed);
    for (String port : top.module.ports()) {
      int[] nets = top.target(top.module.inside(port));
      if (nets.length == 1 && top.module.direction(port) != Module.Direction.OUTPUT) {
        int root = design.root(nets[0]);
        byte level =
            Supplies.isSupply(port)
                ? Supplies.levelOf(port)
                : certain.getIfAbsent(
                    root, isLikeARail(port) ? likely.getIfAbsent(root, Logic.X) : Logic.X);
        boolean isRead = read.containsKey(root) && level != Logic.X;
        ports.put(root, !hosted || isRead || certain.containsKey(root) ? level : Logic.X);
        if (hosted && isRead) {
          awaited.put(port, (int) level);
        }
      }
    }
  }

  private IntByteHashMap byRoot(IntByteHashMap levels) {
    IntByteHashMap all = new IntByteHashMap();
    levels.forEachKeyValue((net, level) -> all.put(design.root(net), level));
    return all;
  }

  /** Returns the level of any net that is a rail or a constant, or is assigned one; else x. */
  private IntUnaryOperator constants() {
    IntByteHashMap levels = new IntByteHashMap(ports);
    design.gates.stream()
        .filter(gate -> gate.kind() == Kind.ZERO || gate.kind() == Kind.ONE)
        .forEach(
            gate ->
                levels.put(
                    design.root(gate.output()), gate.kind() == Kind.ONE ? Logic.ONE : Logic.ZERO));
    IntIntHashMap sources = new IntIntHashMap();
    design.links.stream()
        .filter(link -> link.isPlain() && link.drive().high().compareTo(Drive.Strength.STRONG) <= 0)
        .forEach(link -> sources.put(design.root(link.target()), design.root(link.source())));
    return net -> {
      int at = net < 0 ? net : design.root(net);
      for (int steps = 0;
          !levels.containsKey(at) && sources.containsKey(at) && steps < sources.size();
          steps++) {
        at = sources.get(at);
      }
      return levels.getIfAbsent(at, Logic.X);
    };
  }
}
