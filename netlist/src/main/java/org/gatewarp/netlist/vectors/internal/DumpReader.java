package org.gatewarp.netlist.vectors.internal;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.Diagnostics;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Spelling;

/**
 * Streams the values of some ports from a value change dump, a moment at a time. Where several
 * scopes could be the design's, it reads them all, and fails as soon as they differ.
 */
final class DumpReader implements AutoCloseable {
  private final DumpText text;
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
    text = new DumpText(file, watched::containsKey);
    start = netlist.startIn(file);
    try {
      DumpScopes scopes = new DumpScopes(netlist);
      text.readDeclarations((path, fields) -> scopes.declare(String.join("/", path), fields));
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
      text.close();
      throw Diagnostics.placed(e, text.location());
    } catch (OutOfMemoryError e) {
      text.close();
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
    return Math.max(0, text.ticks(time) - start);
  }

  /** Reads up to the next time, or the end. */
  private void readChanges() {
    if (firstStamp > 0) {
      nextStamp = firstStamp;
      firstStamp = -1;
      return;
    }
    String word = text.word();
    for (; !word.isEmpty() && word.charAt(0) != '#'; word = text.word()) {
      readChange(word);
    }
    nextStamp = word.isEmpty() ? -1 : text.stamp(word);
    if (!word.isEmpty() && nextStamp < Math.max(0, stamp)) {
      throw error("the time goes back, from #" + stamp, "");
    }
  }

  private void readChange(String word) {
    if (word.equals("$comment")) {
      text.upToEnd();
    } else if (word.equals("$dumpoff") && stamp >= 0) {
      text.upToEnd();
      refuseGap();
    } else if (word.charAt(0) != '$') {
      IntArrayList bits = watched.get(text.codeOf(word));
      for (int i = 0; bits != null && i < bits.size(); i += 2) {
        values[bits.get(i + 1)] = text.bit(word, bits.get(i));
      }
    }
  }

  /**
   * A dump may end by being switched off, but nobody knows what the inputs did if it then goes on.
   */
  private void refuseGap() {
    for (String word = text.word(); !word.isEmpty(); word = text.word()) {
      if (word.equals("$dumpon")) {
        throw error("the dump has a gap, from #" + stamp + " to here", "");
      }
    }
  }

  InputException error(String cause, String hint) {
    return text.error(cause, hint);
  }

  @Override
  public void close() {
    text.close();
  }
}
