package org.gatewarp.netlist.vectors.internal;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.Ticks;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.Diagnostics;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Spelling;
import org.gatewarp.netlist.text.LineReader;

/**
 * Streams the values of some ports from a value change dump, a moment at a time. Where several
 * scopes could be the design's, it reads them all, and fails as soon as they differ.
 */
final class DumpReader implements AutoCloseable {
  private static final Pattern UNIT = Pattern.compile("(1|10|100)(?:\\.0*)?([munpf]?)s");

  /** VHDL's weak levels and its other unknowns follow Verilog's four values. */
  private static final String DIGITS = "01xzlhuw-";

  private static final byte[] VALUES = {0, 1, 2, 3, 0, 1, 2, 2, 2};

  private final LineReader lines;
  private final List<String> rivals;
  private final List<String> names = new ArrayList<>();

  /** For each code, pairs of a bit and its place in {@link #values}. */
  private final Map<String, IntArrayList> watched = new HashMap<>();

  /** The ports and then any clock, for one scope after another. A z is {@link Rows#Z}. */
  final byte[] values;

  /** The places that the dump has values for. */
  final BitSet present = new BitSet();

  /** The dump's tick that is the run's time 0. All up to it is one moment. */
  private final long start;

  /** The place of the clock, or -1. */
  final int clock;

  /** The power of ten of a second that the dump counts in. */
  private int exponent = Ticks.EXPONENT;

  private String line = "";
  private int at;
  private long stamp = -1;
  private long nextStamp = -1;

  /** Values before the first stamp are a moment at time 0. Until that is over this is the stamp. */
  private long firstStamp = -1;

  /**
   * Opens a dump. {@code scope} is "" if it is to be found; {@code unclocked} are read too if it
   * has no clock.
   */
  DumpReader(Path file, Netlist netlist, String scope, List<String> ports, List<String> unclocked) {
    this(file, netlist, scope, ports, unclocked, /* partial= */ false);
  }

  /** With {@code partial}, it takes the one best scope, and what that lacks stays x. */
  DumpReader(
      Path file,
      Netlist netlist,
      String scope,
      List<String> ports,
      List<String> unclocked,
      boolean partial) {
    lines =
        FstFile.isFst(file)
            ? LineReader.of(file, new FstText(file, watched::containsKey))
            : LineReader.open(file, Long.MAX_VALUE);
    start = netlist.startIn(file);
    try {
      DumpScopes scopes = readDeclarations(netlist);
      List<String> found = scope.isEmpty() ? scopes.best(ports) : scopes.named(scope);
      if (found.isEmpty()) {
        throw error(
            "the dump has no scope " + Diagnostic.quote(scope),
            Spelling.hint(scope, scopes.paths()));
      }
      String clockName = scopes.clock(found.get(0));
      boolean needsClock =
          !netlist.annotations().clockPort().isEmpty()
              || netlist.circuit().count(Kind.DFF::equals) > 0;
      if (clockName.isEmpty() && needsClock && !partial) {
        throw error(
            "the scope that has the ports has no clock " + Diagnostic.quote(netlist.clockName()),
            "");
      }
      names.addAll(ports);
      names.addAll(clockName.isEmpty() ? unclocked : List.of(clockName));
      clock = clockName.isEmpty() ? -1 : ports.size();
      rivals =
          found.stream()
              .filter(
                  path ->
                      path.equals(found.get(0))
                          || (!partial
                              && names.stream().allMatch(name -> scopes.find(path, name) != null)))
              .toList();
      values = new byte[rivals.size() * names.size()];
      IntStream.range(0, values.length)
          .filter(place -> !partial || scopes.find(found.get(0), names.get(place)) != null)
          .forEach(present::set);
      present.stream().forEach(place -> watch(scopes, place, scope.isEmpty()));
      Arrays.fill(values, Logic.X);
      readChanges();
      if (nextStamp < 0) {
        throw error("the dump has no times", "");
      }
      if (nextStamp > 0
          && IntStream.range(0, values.length).anyMatch(place -> values[place] != Logic.X)) {
        firstStamp = nextStamp;
        nextStamp = 0;
      }
    } catch (InputException e) {
      lines.close();
      throw Diagnostics.placed(e, lines.location());
    } catch (OutOfMemoryError e) {
      lines.close();
      throw Diagnostics.outOfMemory(List.of(file), e);
    }
  }

  private void watch(DumpScopes scopes, int place, boolean searched) {
    String name = names.get(place % names.size());
    DumpScopes.Bit bit = scopes.find(rivals.get(place / names.size()), name);
    if (bit == null) {
      throw error(
          (searched ? "no scope has all the ports: the nearest" : "that scope")
              + " lacks "
              + Diagnostic.quote(name),
          "");
    }
    watched.computeIfAbsent(bit.code(), unused -> new IntArrayList()).addAll(bit.bit(), place);
  }

  private DumpScopes readDeclarations(Netlist netlist) {
    DumpScopes scopes = new DumpScopes(netlist);
    List<String> path = new ArrayList<>();
    for (String word = word(); !word.equals("$enddefinitions"); word = word()) {
      if (!word.startsWith("$")) {
        throw error("expected a declaration of a value change dump, such as $var", "");
      }
      List<String> fields = upToEnd();
      if (word.equals("$scope")) {
        path.add(fields.isEmpty() ? "" : fields.get(fields.size() - 1).replaceFirst("^\\\\", ""));
      } else if (word.equals("$upscope") && !path.isEmpty()) {
        path.remove(path.size() - 1);
      } else if (word.equals("$timescale")) {
        readUnit(String.join("", fields));
      } else if (word.equals("$var") && !scopes.declare(String.join("/", path), fields)) {
        throw error("expected $var TYPE SIZE CODE NAME $end", "");
      }
    }
    return scopes;
  }

  private void readUnit(String text) {
    Matcher unit = UNIT.matcher(text.toLowerCase(Locale.ROOT));
    if (!unit.matches()) {
      throw error("expected a time scale such as 1ns or 10ps", "");
    }
    exponent =
        unit.group(1).length()
            - 1
            - (unit.group(2).isEmpty() ? 0 : 3 * (1 + "munpf".indexOf(unit.group(2))));
  }

  /** Returns the next word, or "" at the end. */
  private String word() {
    while (true) {
      while (at < line.length() && line.charAt(at) <= ' ') {
        at++;
      }
      int start = at;
      while (at < line.length() && line.charAt(at) > ' ') {
        at++;
      }
      String next = at > start ? line : lines.next();
      if (at > start || next == null) {
        return line.substring(start, at);
      }
      line = next;
      at = 0;
    }
  }

  private List<String> upToEnd() {
    List<String> taken = new ArrayList<>();
    for (String word = word(); !word.equals("$end"); word = word()) {
      if (word.isEmpty()) {
        throw error("expected $end, not the end of the file", "");
      }
      taken.add(word);
    }
    return taken;
  }

  /** Moves on to the next time in the dump, and says whether there is one. */
  boolean next() {
    if (nextStamp < 0) {
      return false;
    }
    do {
      stamp = nextStamp;
      readChanges();
    } while (nextStamp == stamp || (start > 0 && nextStamp >= 0 && ticks(nextStamp) == 0));
    for (int place = names.size(); place < values.length; place++) {
      if (Rows.read(values[place]) != Rows.read(values[place % names.size()])) {
        throw error(
            "the dump is ambiguous: "
                + rivals.get(0).replace('/', '.')
                + " and "
                + rivals.get(place / names.size()).replace('/', '.')
                + " both have the ports, and differ in "
                + Diagnostic.quote(names.get(place % names.size()))
                + " at #"
                + stamp,
            "choose one with --scope");
      }
    }
    return true;
  }

  /** Moves on to the last moment that is no later than a tick. */
  void seek(long tick) {
    while (nextStamp >= 0 && nextTime() <= tick) {
      next();
    }
  }

  /** Returns the time of the next moment in ticks, or -1. */
  long nextTime() {
    return nextStamp < 0 ? -1 : ticks(nextStamp);
  }

  /** Returns how many of the {@link #values} are of the first scope. */
  int width() {
    return names.size();
  }

  /** Returns the moment's time in ticks. */
  long time() {
    return ticks(stamp);
  }

  long ticks(long time) {
    try {
      return Math.max(0, Ticks.ofTime(time, exponent) - start);
    } catch (InputException e) {
      throw error(String.valueOf(e.getMessage()), "");
    }
  }

  /** Reads up to the next time, or the end. */
  private void readChanges() {
    if (firstStamp > 0) {
      nextStamp = firstStamp;
      firstStamp = -1;
      return;
    }
    String word = word();
    for (; !word.isEmpty() && word.charAt(0) != '#'; word = word()) {
      readChange(word);
    }
    try {
      nextStamp =
          word.isEmpty()
              ? -1
              : Long.parseLong(
                  word.endsWith(".0") ? word.substring(1, word.length() - 2) : word.substring(1));
    } catch (NumberFormatException e) {
      throw error(Diagnostic.quote(word) + " is not a time", "");
    }
    if (!word.isEmpty() && nextStamp < Math.max(0, stamp)) {
      throw error("the time goes back, from #" + stamp, "");
    }
  }

  private void readChange(String word) {
    char first = Character.toLowerCase(word.charAt(0));
    if (word.equals("$comment")) {
      upToEnd();
    } else if (word.equals("$dumpoff") && stamp >= 0) {
      upToEnd();
      refuseGap();
    } else if (first == 'r' || first == 's') {
      word();
    } else if (first != '$') {
      int from = first == 'b' ? 1 : 0;
      int to = first == 'b' ? word.length() : 1;
      int top = value(word, from);
      for (int i = from + 1; i < to; i++) {
        value(word, i);
      }
      IntArrayList bits = watched.get(first == 'b' ? word() : word.substring(1));
      for (int i = 0; bits != null && i < bits.size(); i += 2) {
        int index = to - 1 - bits.get(i);
        values[bits.get(i + 1)] =
            (byte) (index >= from ? value(word, index) : top == Logic.ONE ? Logic.ZERO : top);
      }
    }
  }

  /**
   * A dump may end by being switched off, but nobody knows what the inputs did if it then goes on.
   */
  private void refuseGap() {
    for (String word = word(); !word.isEmpty(); word = word()) {
      if (word.equals("$dumpon")) {
        throw error("the dump has a gap, from #" + stamp + " to here", "");
      }
    }
  }

  private int value(String word, int index) {
    int symbol = index < word.length() ? word.charAt(index) : 0;
    int digit = (symbol | 1) == '1' ? symbol & 1 : DIGITS.indexOf(Character.toLowerCase(symbol));
    if (digit < 0) {
      throw error(Diagnostic.quote(word) + " is not a value change", "");
    }
    return VALUES[digit];
  }

  InputException error(String cause, String hint) {
    return new InputException(new Diagnostic(lines.location(), cause, hint));
  }

  @Override
  public void close() {
    lines.close();
  }
}
