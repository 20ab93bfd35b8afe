package org.gatewarp.verify;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.circuit.internal.PlacedCell;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.text.internal.Words;

/** Reads and makes lists of faults. */
public final class FaultLists {
  private FaultLists() {}

  /**
   * Reads lines of {@code NET /0 /1}, {@code NET->GATE /1} and {@code INSTANCE/PIN /1}. In a list
   * that has a pin, the name of an output means that port alone.
   *
   * @throws InputException with the file's errors
   */
  public static List<Fault> read(Path file, Netlist netlist) {
    return entries(file, netlist).stream().map(Map.Entry::getValue).toList();
  }

  /** The same, each with its place and its level as the list spells them. */
  public static List<Map.Entry<String, Fault>> entries(Path file, Netlist netlist) {
    List<Map.Entry<String, Fault>> places = new ArrayList<>();
    Map<String, Integer> cells = new HashMap<>();
    List<PlacedCell> placed = netlist.annotations().cells().placed();
    IntStream.range(0, placed.size()).forEach(index -> cells.put(placed.get(index).path(), index));
    Map<String, Fault> ports = new HashMap<>();
    Words.forEachLine(
        file,
        "faults",
        words -> {
          int first = 1;
          while (first < words.size() && !words.get(first).matches("/[01]")) {
            first++;
          }
          if (first == words.size()) {
            throw words.error(
                1, "expected /0 or /1", "a line is NET /0 /1, NET->GATE /1 or INSTANCE/PIN /1");
          }
          String place =
              IntStream.range(0, first).mapToObj(words::get).collect(Collectors.joining());
          Optional<Fault> pin = pin(words, place, netlist, cells);
          Fault site = pin.orElseGet(() -> site(words, place, netlist));
          if (pin.isPresent() && ports.isEmpty()) {
            IntStream.range(0, netlist.outputCount())
                .forEach(
                    column ->
                        ports.put(
                            netlist.outputName(column), Fault.onPort(netlist, column, false)));
          }
          for (int i = first; i < words.size(); i++) {
            if (!words.get(i).matches("/[01]")) {
              throw words.error(i, "expected /0 or /1", "");
            }
            places.add(Map.entry(place, site.at(words.get(i).equals("/1"))));
          }
        });
    return places.stream()
        .map(
            each ->
                Map.entry(
                    each.getKey() + (each.getValue().one() ? " /1" : " /0"),
                    ports.getOrDefault(each.getKey(), each.getValue()).at(each.getValue().one())))
        .toList();
  }

  /** Returns a list that {@link #read} reads as these faults. */
  public static String text(List<Fault> faults, Netlist netlist) {
    boolean namesPorts = faults.stream().anyMatch(fault -> fault.onPin(netlist).isPresent());
    return faults.stream()
        .map(
            fault ->
                namesPorts || fault.reader() != Fault.PORT
                    ? fault
                    : new Fault(fault.net(), Fault.PORT, 0, fault.one()))
        .map(fault -> fault.describe(netlist) + "\n")
        .collect(Collectors.joining());
  }

  private static Optional<Fault> pin(
      Words words, String place, Netlist netlist, Map<String, Integer> cells) {
    if (netlist.find(place) >= 0) {
      return Optional.empty();
    }
    if (!netlist.isExplicit() && place.equals(netlist.annotations().clockPort())) {
      return Optional.of(new Fault(PlacedCell.CLOCK, Fault.STEM, 0, false));
    }
    int slash = place.lastIndexOf('/');
    Integer index = cells.get(place.substring(0, Math.max(0, slash)));
    if (index == null || place.contains("->")) {
      return Optional.empty();
    }
    PlacedCell cell = netlist.annotations().cells().placed().get(index);
    int pin = cell.pins().indexOf(place.substring(slash + 1));
    if (pin < 0 || cell.nets()[pin] == -1) {
      throw words.error(
          0,
          Diagnostic.quote(cell.path())
              + " has no connected pin "
              + Diagnostic.quote(place.substring(slash + 1)),
          "its pins are " + String.join(", ", cell.pins()));
    }
    return Optional.of(Fault.onPin(netlist, index, cell, pin, false));
  }

  private static Fault site(Words words, String place, Netlist netlist) {
    int arrow = place.indexOf("->");
    if (arrow < 0 || netlist.find(place) >= 0) {
      return new Fault(words.net(0, place, netlist), Fault.STEM, 0, false);
    }
    int net = words.net(0, place.substring(0, arrow), netlist);
    String name = place.substring(arrow + 2);
    if (name.equals(Fault.PORT_NAME)
        && netlist.find(name) < 0
        && Arrays.stream(FaultPlaces.outputs(netlist)).anyMatch(output -> output == net)) {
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
   * across a flip-flop, whose first value does not come from its input. In a library's cell the
   * faults are on its pins, and its own table says which of them force its output.
   */
  public static List<Fault> collapsed(Netlist netlist) {
    return FaultPlaces.list(netlist, /* collapses= */ true);
  }

  /** Returns two faults on every connected pin and on every port. */
  public static List<Fault> uncollapsed(Netlist netlist) {
    return FaultPlaces.list(netlist, /* collapses= */ false);
  }

  /**
   * Returns the instances of the hierarchy that a fault lies in, as paths, from the outermost on.
   */
  public static List<String> scopes(Fault fault, Netlist netlist) {
    List<String> scope =
        fault
            .onPin(netlist)
            .map(pin -> pin.cell().scope())
            .orElseGet(
                () -> {
                  List<String> path =
                      fault.net() < 0
                              || fault.reader() == Fault.PORT
                              || netlist.annotations().signals().isEmpty()
                          ? List.of("")
                          : List.of(
                              netlist
                                  .netName(fault.reader() < 0 ? fault.net() : fault.reader())
                                  .split("/", -1));
                  return path.subList(0, path.size() - 1);
                });
    return IntStream.rangeClosed(1, scope.size())
        .mapToObj(depth -> String.join("/", scope.subList(0, depth)))
        .toList();
  }
}
