package org.gatewarp.netlist.vectors.internal;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.eclipse.collections.impl.map.mutable.primitive.IntIntHashMap;
import org.gatewarp.netlist.Annotations;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.SplitMix;
import org.gatewarp.netlist.Ticks;
import org.gatewarp.netlist.cell.Cell;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.netlist.circuit.internal.CellFacts;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.Omissions;

/** Gives a netlist's storage other values at time 0: random ones, or those that a dump shows. */
public final class StartingState {
  private final Netlist netlist;
  private final Circuit circuit;
  private final CellFacts facts;
  private final int[] storage;

  /** By the first output of each instance. */
  private final IntIntHashMap values = new IntIntHashMap();

  /** A name that shows what some storage holds, as it is or inverted. */
  private record Witness(String name, int instance, int inverted) {}

  private StartingState(Netlist netlist) {
    this.netlist = netlist;
    circuit = netlist.circuit();
    facts = netlist.annotations().cells();
    storage =
        IntStream.range(0, circuit.netCount())
            .filter(net -> circuit.kind(net) == Kind.DFF || circuit.kind(net) == Kind.STORE)
            .toArray();
  }

  /** Returns a netlist with a 0 or a 1 in all the storage whose first value it does not state. */
  public static Netlist random(Netlist netlist, long seed) {
    StartingState state = new StartingState(netlist);
    Cell cell = new Cell(state.circuit);
    for (int net : state.storage) {
      int stated =
          state.circuit.kind(net) == Kind.DFF
              ? state.circuit.firstValue(net, (byte) Cell.UNSTATED)
              : cell.at(net).firstPair(Cell.UNSTATED) & 3;
      int instance = state.facts.instance(net);
      if (stated == Cell.UNSTATED) {
        state.values.put(
            instance,
            (int) SplitMix.mix(SplitMix.mix(seed) + SplitMix.GAMMA * (instance + 1L)) & 1);
      }
    }
    return netlist.starting(state.applied(), "", 0);
  }

  /**
   * Returns a netlist with its storage as it is at a tick of a dump, which is then read from there
   * on as a stimulus too. If the clock changes just then, that edge has acted.
   */
  public static Netlist fromDump(
      Netlist netlist, Path dump, String scope, long tick, Consumer<Diagnostic> warnings) {
    StartingState state = new StartingState(netlist);
    List<Witness> witnesses = state.witnesses();
    try (DumpReader reader =
        new DumpReader(
            dump,
            netlist,
            scope,
            witnesses.stream().map(Witness::name).toList(),
            List.of(),
            /* partial= */ true)) {
      seek(reader, tick);
      for (int place = reader.present.previousSetBit(witnesses.size() - 1);
          place >= 0;
          place = reader.present.previousSetBit(place - 1)) {
        int value = Rows.read(reader.values[place]);
        state.values.put(
            witnesses.get(place).instance,
            value == Logic.X ? value : value ^ witnesses.get(place).inverted);
      }
      if (state.values.isEmpty() && state.storage.length > 0) {
        throw reader.error(
            "the dump has none of the netlist's flip-flops and latches by name",
            "it must have the nets inside the design, and not only its ports");
      }
    }
    Omissions missing = new Omissions();
    Arrays.stream(state.storage)
        .filter(net -> state.facts.instance(net) == net && !state.values.containsKey(net))
        .forEach(
            net ->
                missing.add(
                    "flip-flops and latches are not in " + dump + ", and start as usual",
                    netlist.netName(net)));
    missing.report(warnings);
    return netlist.starting(state.applied(), dump.toAbsolutePath().normalize().toString(), tick);
  }

  private static void seek(DumpReader reader, long tick) {
    boolean edge = false;
    while (reader.nextTime() >= 0 && reader.nextTime() <= tick) {
      int level = reader.clock < 0 ? Logic.X : reader.values[reader.clock];
      edge =
          reader.next()
              && reader.time() == tick
              && level < Logic.X
              && reader.values[reader.clock] != level;
    }
    if (reader.nextTime() < 0 && reader.time() < tick) {
      throw reader.error(
          "the dump ends at "
              + Ticks.inNanoseconds(reader.time())
              + ", before "
              + Ticks.inNanoseconds(tick),
          "");
    }
    byte[] settled = reader.values.clone();
    while (edge && reader.next() && reader.values[reader.clock] == settled[reader.clock]) {
      System.arraycopy(reader.values, 0, settled, 0, settled.length);
    }
    System.arraycopy(settled, 0, reader.values, 0, settled.length);
  }

  private List<Witness> witnesses() {
    Map<Integer, Witness> byNet = new HashMap<>();
    Cell cell = new Cell(circuit);
    for (int net : storage) {
      int inverted =
          circuit.kind(net) == Kind.DFF ? 0 : inversion(cell.at(net), circuit.faninCount(net));
      if (inverted != Logic.X) {
        byNet.put(net, new Witness("", facts.instance(net), inverted));
      }
      // With one clock, an inverted output is a gate after the flip-flop.
      for (int i = 0; circuit.kind(net) == Kind.DFF && i < circuit.fanoutCount(net); i++) {
        if (circuit.kind(circuit.fanout(net, i)) == Kind.NOT) {
          byNet.put(circuit.fanout(net, i), new Witness("", net, 1));
        }
      }
    }
    Stream<Annotations.Signal> pins =
        facts.placed().stream()
            .flatMap(
                placed ->
                    IntStream.range(0, placed.pins().size())
                        .filter(pin -> placed.outputs().contains(placed.pins().get(pin)))
                        .mapToObj(
                            pin ->
                                new Annotations.Signal(
                                    List.of(placed.path()),
                                    placed.pins().get(pin),
                                    placed.nets()[pin])));
    return Stream.concat(netlist.signals().stream(), pins)
        .map(
            signal ->
                signal.net() < 0
                    ? signal
                    : new Annotations.Signal(
                        signal.scope(), signal.name(), facts.driver(circuit, signal.net())))
        .filter(signal -> byNet.containsKey(signal.net()))
        .sorted(Comparator.comparing(signal -> circuit.kind(signal.net()) == Kind.NOT))
        .map(
            signal ->
                new Witness(
                    signal.path(),
                    requireNonNull(byNet.get(signal.net())).instance,
                    requireNonNull(byNet.get(signal.net())).inverted))
        .toList();
  }

  /**
   * Returns 0 if an output shows the stored value, 1 if its inverse, and x if it does not tell.
   * Pins that override it are passed over.
   */
  private static int inversion(Cell cell, int pins) {
    int found = Logic.X;
    for (int row = 0; row < 1 << pins && found == Logic.X; row++) {
      int atZero = cell.output(row | 2 << pins, 0);
      boolean controlled =
          cell.evaluate(Cell.CLEAR, row, 0) != Logic.ZERO
              || cell.evaluate(Cell.PRESET, row, 0) != Logic.ZERO;
      if (!controlled && atZero + cell.output(row | 1 << pins, 0) != 1) {
        return Logic.X;
      }
      found = controlled ? found : atZero;
    }
    return found;
  }

  private Circuit applied() {
    Circuit.Builder all = new Circuit.Builder();
    for (int net = 0; net < circuit.netCount(); net++) {
      int own = net;
      long[] table = circuit.table(net);
      int value = values.getIfAbsent(facts.instance(net), -1);
      if (value >= 0 && (circuit.kind(net) == Kind.DFF || circuit.kind(net) == Kind.STORE)) {
        table =
            circuit.kind(net) == Kind.DFF ? new long[] {value} : Cell.withFirstValue(table, value);
      }
      all.add(
          circuit.kind(net),
          IntStream.range(0, circuit.faninCount(net)).map(pin -> circuit.fanin(own, pin)).toArray(),
          table);
    }
    Circuit.Parts parts = all.build().parts();
    return new Circuit(
        new Circuit.Parts(
            parts.kinds(),
            parts.faninStart(),
            parts.fanins(),
            parts.tableStart(),
            parts.tables(),
            circuit.parts().shared()));
  }
}
