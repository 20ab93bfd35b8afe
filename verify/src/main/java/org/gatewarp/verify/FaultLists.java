package org.gatewarp.verify;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.circuit.internal.CellFacts;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.text.internal.Words;

/** Reads lists of stuck-at faults, and makes collapsed ones. */
public final class FaultLists {
  private FaultLists() {}

  /**
   * Reads lines of {@code NET /0 /1} and {@code NET->GATE /1}.
   *
   * @throws InputException with the file's errors
   */
  public static List<Fault> read(Path file, Netlist netlist) {
    List<Fault> faults = new ArrayList<>();
    Words.forEachLine(
        file,
        "faults",
        words -> {
          int first = 1;
          while (first < words.size() && !words.get(first).matches("/[01]")) {
            first++;
          }
          if (first == words.size()) {
            throw words.error(1, "expected /0 or /1", "a line is NET /0 /1, or NET->GATE /1");
          }
          String place =
              IntStream.range(0, first).mapToObj(words::get).collect(Collectors.joining());
          Fault site = site(words, place, netlist);
          for (int i = first; i < words.size(); i++) {
            if (!words.get(i).matches("/[01]")) {
              throw words.error(i, "expected /0 or /1", "");
            }
            faults.add(new Fault(site.net(), site.reader(), site.pin(), words.get(i).equals("/1")));
          }
        });
    return faults;
  }

  private static Fault site(Words words, String place, Netlist netlist) {
    int arrow = place.indexOf("->");
    if (arrow < 0 || netlist.find(place) >= 0) {
      return new Fault(words.net(0, place, netlist), Fault.STEM, 0, false);
    }
    int net = words.net(0, place.substring(0, arrow), netlist);
    String name = place.substring(arrow + 2);
    if (name.equals(Fault.PORT_NAME) && netlist.find(name) < 0 && outputs(netlist).get(net)) {
      return new Fault(net, Fault.PORT, 0, false);
    }
    Matcher numbered = Pattern.compile("(.+):([1-9]\\d{0,5})").matcher(name);
    boolean later = netlist.find(name) < 0 && numbered.matches();
    int reader = words.net(0, later ? numbered.group(1) : name, netlist);
    Circuit circuit = netlist.circuit();
    int pin =
        IntStream.range(0, circuit.faninCount(reader))
            .filter(i -> Fault.source(netlist, reader, i) == net)
            .skip(later ? Integer.parseInt(numbered.group(2)) - 1 : 0)
            .findFirst()
            .orElseThrow(
                () ->
                    words.error(
                        0,
                        Diagnostic.quote(name)
                            + " does not read "
                            + Diagnostic.quote(netlist.netName(net)),
                        ""));
    return new Fault(net, reader, pin, false);
  }

  /**
   * Returns one fault of each class of equivalent ones. There are two on each stem, and on each
   * branch of a net that is used more than once, where being an output counts as a use. A fault on
   * a gate's input that forces its output gives way to the fault on that output. Nothing collapses
   * across a flip-flop, whose first value does not come from its input.
   */
  public static List<Fault> collapsed(Netlist netlist) {
    Circuit circuit = netlist.circuit();
    BitSet outputs = outputs(netlist);
    CellFacts cells = netlist.annotations().cells();
    IntUnaryOperator ownPins =
        net ->
            cells.isWire(net) || (circuit.kind(net) == Kind.STORE && cells.instance(net) != net)
                ? 0
                : circuit.faninCount(net);
    int[] uses = new int[circuit.netCount()];
    outputs.stream().forEach(net -> uses[net]++);
    for (int net = 0; net < uses.length; net++) {
      for (int pin = 0; pin < ownPins.applyAsInt(net); pin++) {
        uses[Fault.source(netlist, net, pin)]++;
      }
    }
    List<Fault> faults = new ArrayList<>();
    for (int position = 0; position < uses.length; position++) {
      int net = netlist.topology().netAt(position);
      for (boolean one : cells.isWire(net) ? List.<Boolean>of() : List.of(false, true)) {
        if (uses[net] > 1
            || circuit.fanoutCount(net) == 0
            || !forces(circuit.kind(circuit.fanout(net, 0)), one)) {
          faults.add(new Fault(net, Fault.STEM, 0, one));
        }
        if (uses[net] > 1 && outputs.get(net)) {
          faults.add(new Fault(net, Fault.PORT, 0, one));
        }
        for (int pin = 0; pin < ownPins.applyAsInt(net); pin++) {
          int source = Fault.source(netlist, net, pin);
          if (uses[source] > 1 && !forces(circuit.kind(net), one)) {
            faults.add(new Fault(source, net, pin, one));
          }
        }
      }
    }
    return faults;
  }

  private static boolean forces(Kind kind, boolean one) {
    return switch (kind) {
      case BUF, NOT -> true;
      case AND, NAND -> !one;
      case OR, NOR -> one;
      default -> false;
    };
  }

  private static BitSet outputs(Netlist netlist) {
    BitSet outputs = new BitSet();
    IntStream.range(0, netlist.outputCount())
        .forEach(
            column ->
                outputs.set(
                    netlist
                        .annotations()
                        .cells()
                        .driver(netlist.circuit(), netlist.output(column))));
    return outputs;
  }
}
