package org.gatewarp.simulator.output;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.IntSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.gatewarp.netlist.Annotations;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.circuit.internal.Bus;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.simulator.output.internal.WaveLayout;

/** The variables of a waveform file, scope by scope. */
final class WaveVariables {

  private static final Pattern BIT = Pattern.compile("(.+)\\[(0|-?[1-9]\\d{0,8})]");

  /** The implicit clock, which comes after the last net. */
  final int clock;

  final boolean makesClock;

  /** The scope that holds all the others, or "". */
  private final String top;

  final List<Variable> all = new ArrayList<>();

  /** The nets of all the variables. */
  final BitSet nets = new BitSet();

  /**
   * A net, or a bus from its left bit to its right.
   *
   * @param range as in {@code [7:0]}, or "" for a net
   */
  record Variable(List<String> scope, String name, String range, int[] nets) {}

  WaveVariables(Netlist netlist, VcdWriter.Selection selection, boolean buses) {
    clock = netlist.circuit().netCount();
    makesClock = !netlist.isExplicit();
    top = netlist.name();
    Predicate<String> wanted = selection.matcher();
    Map<String, Annotations.Signal> scalars = new LinkedHashMap<>();
    netlist.signals().forEach(signal -> scalars.put(signal.path(), signal));
    List<Variable> whole = new ArrayList<>();
    for (Bus bus : buses ? busesOf(netlist) : List.<Bus>of()) {
      List<String> paths =
          bus.bitNames().map(bit -> new Annotations.Signal(bus.scope(), bit, 0).path()).toList();
      boolean named = wanted.test(new Annotations.Signal(bus.scope(), bus.name(), 0).path());
      if ((named || paths.stream().allMatch(wanted))
          && paths.stream().anyMatch(scalars::containsKey)) {
        int[] bits =
            paths.stream()
                .map(scalars::remove)
                .mapToInt(bit -> bit == null ? WaveLayout.FLOATING : bit.net())
                .toArray();
        whole.add(
            new Variable(
                bus.scope(), bus.name(), "[" + bus.left() + ":" + bus.right() + "]", bits));
      }
    }
    scalars.values().stream()
        .filter(signal -> wanted.test(signal.path()))
        .forEach(
            signal ->
                all.add(new Variable(signal.scope(), signal.name(), "", new int[] {signal.net()})));
    all.addAll(whole);
    if (all.isEmpty() && !selection.nets().equals(VcdWriter.Selection.ALL.nets())) {
      throw new InputException("no net's name matches " + String.join(" or ", selection.nets()));
    }
    all.sort(Comparator.comparing(variable -> String.join("\0", variable.scope)));
    if (!netlist.isExplicit()) {
      // A tool that replays a dump looks for the clock under the name of its port.
      Stream.of(buses ? netlist.annotations().clockPort() : "", netlist.unusedName("__clock"))
          .filter(name -> !name.isEmpty())
          .forEach(name -> all.add(0, new Variable(List.of(), name, "", new int[] {clock})));
    }
    all.stream()
        .flatMapToInt(variable -> Arrays.stream(variable.nets))
        .filter(net -> net != WaveLayout.FLOATING)
        .forEach(nets::set);
  }

  /** Takes variables with their whole scopes, whose nets are all those below a number. */
  WaveVariables(List<Variable> variables, int netCount) {
    clock = netCount;
    makesClock = false;
    top = "";
    all.addAll(variables);
    all.sort(Comparator.comparing(variable -> String.join("\0", variable.scope)));
    nets.set(0, netCount);
  }

  /** A format without declarations has a bus wherever names have a whole run of indexes. */
  private static List<Bus> busesOf(Netlist netlist) {
    List<Bus> declared = netlist.annotations().cells().buses();
    if (!declared.isEmpty()) {
      return declared;
    }
    Map<Annotations.Signal, IntSummaryStatistics> indexes = new LinkedHashMap<>();
    for (Annotations.Signal signal : netlist.signals()) {
      Matcher bit = BIT.matcher(signal.name());
      if (bit.matches()) {
        indexes
            .computeIfAbsent(
                new Annotations.Signal(signal.scope(), bit.group(1), 0),
                unused -> new IntSummaryStatistics())
            .accept(Integer.parseInt(bit.group(2)));
      }
    }
    List<Bus> found = new ArrayList<>();
    indexes.forEach(
        (bus, seen) -> {
          if (seen.getCount() > 1
              && seen.getCount() == seen.getMax() - seen.getMin() + 1L
              && netlist.find(bus.path()) < 0) {
            found.add(new Bus(bus.scope(), bus.name(), seen.getMax(), seen.getMin()));
          }
        });
    return found;
  }

  /** Goes through a file's declarations in their order. */
  void declare(Consumer<String> enter, Runnable leave, Consumer<Variable> declaration) {
    Scopes scopes = new Scopes(enter, leave);
    scopes.moveTo(top.isEmpty() ? List.of() : List.of(top));
    for (Variable variable : all) {
      scopes.moveTo(
          top.isEmpty()
              ? variable.scope
              : Stream.concat(Stream.of(top), variable.scope.stream()).toList());
      declaration.accept(variable);
    }
    scopes.moveTo(List.of());
  }
}
