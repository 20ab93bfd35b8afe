package org.gatewarp.netlist.vectors.internal;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.diagnostic.InputException;
import org.jspecify.annotations.Nullable;

/** The declarations of a dump, and which of its scopes is the design's. */
final class DumpScopes {
  private static final Pattern RANGE = Pattern.compile("(.+)\\[(-?\\d{1,9}):(-?\\d{1,9})]");
  private static final List<String> USUAL_CLOCKS = List.of("__clock", "clk", "clock", "CK", "CLK");
  private static final int WIDEST = 1 << 20;
  private static final int MOST_BITS = 10_000_000;

  /** Each scope's bits by their names. A slash stands between the levels of a path. */
  private final Map<String, Map<String, Bit>> scopes = new LinkedHashMap<>();

  private final Netlist netlist;
  private long bits;
  private final List<String> inputs;

  /** One bit of a variable, counted from the right. */
  record Bit(String code, int bit) {}

  DumpScopes(Netlist netlist) {
    this.netlist = netlist;
    inputs = netlist.inputNames();
  }

  /** Takes the fields of a {@code $var}, and says whether they are well formed. */
  boolean declare(String path, List<String> fields) {
    if (fields.size() < 4
        || !fields.get(1).matches("\\d{1,7}")
        || Integer.parseInt(fields.get(1)) > WIDEST) {
      return false;
    }
    Map<String, Bit> scope = scopes.computeIfAbsent(path, unused -> new HashMap<>());
    int size = Integer.parseInt(fields.get(1));
    bits += size;
    if (bits > MOST_BITS) {
      throw new InputException("the dump has more bits than the limit of " + MOST_BITS);
    }
    String name = String.join("", fields.subList(3, fields.size())).replaceFirst("^\\\\", "");
    Matcher range = RANGE.matcher(name);
    boolean ranged = range.matches();
    int right = ranged ? Integer.parseInt(range.group(3)) : 0;
    int step = ranged && Integer.parseInt(range.group(2)) < right ? -1 : 1;
    for (int bit = 0; bit < size; bit++) {
      scope.put(
          size == 1 && !ranged
              ? name
              : (ranged ? range.group(1) : name) + "[" + (right + step * bit) + "]",
          new Bit(fields.get(2), bit));
    }
    return true;
  }

  /** Returns a port's bit, or a black box's in a scope further in. */
  @Nullable Bit find(String path, String name) {
    Map<String, Bit> scope = scopes.getOrDefault(path, Map.of());
    Bit bit = scope.get(name);
    // The index of a bus of one bit may be left out.
    bit =
        bit == null && name.endsWith("]") && name.contains("[")
            ? scope.get(name.substring(0, name.lastIndexOf('[')))
            : bit;
    int slash = name.lastIndexOf('/');
    return bit == null && slash > 0
        ? find(path + "/" + name.substring(0, slash), name.substring(slash + 1))
        : bit;
  }

  /** Returns the name of a scope's clock, or "" if it has none. */
  String clock(String path) {
    String own = netlist.annotations().clockPort();
    return Stream.concat(Stream.of(netlist.clockName()), USUAL_CLOCKS.stream())
        .filter(name -> find(path, name) != null && (name.equals(own) || !inputs.contains(name)))
        .findFirst()
        .orElse("");
  }

  /**
   * Returns the scopes that have the most of the design's ports, and among those any that has its
   * name.
   */
  List<String> best(List<String> wanted) {
    List<String> all = Stream.concat(inputs.stream(), netlist.outputNames().stream()).toList();
    Comparator<List<Long>> order =
        Comparator.<List<Long>, Long>comparing(rank -> rank.get(0))
            .thenComparing(rank -> rank.get(1))
            .thenComparing(rank -> rank.get(2));
    TreeMap<List<Long>, List<String>> ranked = new TreeMap<>(order);
    for (String path : scopes.keySet()) {
      long clock = clock(path).isEmpty() ? 0 : 1;
      long named = ("/" + path).endsWith("/" + netlist.name()) ? 1 : 0;
      ranked
          .computeIfAbsent(
              List.of(count(path, wanted) + clock, count(path, all), named),
              unused -> new ArrayList<>())
          .add(path);
    }
    return ranked.isEmpty() ? List.of("") : ranked.lastEntry().getValue();
  }

  private long count(String path, List<String> names) {
    return names.stream().filter(name -> find(path, name) != null).count();
  }

  /** Returns the scopes whose paths are, or else end with, one that has dots or slashes. */
  List<String> named(String given) {
    String path = given.replace('.', '/');
    List<String> whole =
        scopes.keySet().stream().filter(each -> each.replace('.', '/').equals(path)).toList();
    return whole.isEmpty()
        ? scopes.keySet().stream()
            .filter(each -> each.replace('.', '/').endsWith("/" + path))
            .toList()
        : whole;
  }

  Stream<String> paths() {
    return scopes.keySet().stream().map(path -> path.replace('/', '.'));
  }
}
