package org.gatewarp.netlist.stil.internal;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Location;
import org.gatewarp.netlist.diagnostic.Spelling;
import org.gatewarp.netlist.vectors.internal.TestProgram;
import org.jspecify.annotations.Nullable;

/**
 * Turns vectors of waveform characters into a netlist's {@link TestProgram}, and remembers where
 * each strobe came from.
 */
public final class Waves {
  private static final int NONE = -1;
  private static final int TIME_SHIFT = 24;
  private static final int DRIVES = 1 << 23;
  private static final long LATEST = 1L << 59;

  private final Stil stil;
  private final TestProgram program;

  /** Each signal's columns. */
  private final int[] inputs;

  private final int[] outputs;

  /** The place in its scan data that each signal has taken for the next vector. */
  private final int[] places;

  /**
   * The events of the vector at hand, as {@code time << TIME_SHIFT | DRIVES | signal << 2 | value}.
   */
  private final LongArrayList events = new LongArrayList();

  /** For each event of the program, the cell whose value it expects. */
  private final List<@Nullable String> cells = new ArrayList<>();

  private final TreeMap<Integer, Origin> origins = new TreeMap<>();
  private Origin origin;
  private final Set<Integer> floating;
  private long start;

  /** The pattern that a cycle is in, its statement, and the pattern before it. */
  private record Origin(String pattern, Location where, String captured) {}

  Waves(Stil stil, Netlist netlist, Consumer<Diagnostic> warnings) {
    this.stil = stil;
    program = new TestProgram(netlist);
    inputs = columns(netlist.inputNames(), "In");
    outputs = columns(netlist.outputNames(), "Out");
    places = new int[inputs.length];
    Arrays.fill(places, NONE);
    origin = new Origin("", stil.main.get(0).where(), "");
    for (int signal = 0; signal < inputs.length; signal++) {
      Stil.Signal own = stil.signals.get(signal);
      if (inputs[signal] == NONE
          && outputs[signal] == NONE
          && own.direction.matches("In|Out|InOut")
          && !netlist.annotations().cells().boundary().rails().containsKey(own.name)) {
        throw new InputException(
            new Diagnostic(
                own.where,
                "the netlist has no " + own.direction + " port " + Diagnostic.quote(own.name),
                Spelling.hint(
                    own.name,
                    Stream.concat(netlist.inputNames().stream(), netlist.outputNames().stream()))));
      }
    }
    List<String> idle =
        netlist.inputNames().stream()
            .filter(name -> !stil.groups.containsKey(name))
            .limit(10)
            .toList();
    if (!idle.isEmpty()) {
      warnings.accept(
          new Diagnostic(
              null,
              "these inputs are no signals of the patterns, and stay x: "
                  + String.join(", ", idle)));
    }
    floating = netlist.annotations().cells().columns().floating();
  }

  private int[] columns(List<String> ports, String direction) {
    Map<String, Integer> columns = new HashMap<>();
    IntStream.range(0, ports.size()).forEach(column -> columns.put(ports.get(column), column));
    return stil.signals.stream()
        .mapToInt(
            signal ->
                signal.direction.contains(direction) || signal.direction.equals("Supply")
                    ? columns.getOrDefault(signal.name, NONE)
                    : NONE)
        .toArray();
  }

  public TestProgram program() {
    return program;
  }

  void label(String pattern) {
    origin =
        new Origin(
            pattern,
            origin.where,
            pattern.equals(origin.pattern) ? origin.captured : origin.pattern);
  }

  void locate(@Nullable Location where) {
    origin = where == null ? origin : new Origin(origin.pattern, where, origin.captured);
  }

  void unloads(int signal, int place) {
    places[signal] = place;
  }

  void vector(Stil.Table table, char[] characters, boolean shifts) {
    events.clear();
    long launch = table.period();
    for (int signal = 0; signal < characters.length; signal++) {
      launch =
          Math.min(
              launch,
              characters[signal] == 0 ? launch : collect(table, signal, characters[signal]));
    }
    if (origins.isEmpty() || !origins.lastEntry().getValue().equals(origin)) {
      origins.put(program.cycles(), origin);
    }
    program.flagNext(TestProgram.STARTS_CYCLE | (shifts ? TestProgram.SHIFTS : 0));
    program.reach(start);
    events.sortThis();
    for (int i = 0; i < events.size(); i++) {
      long time = events.get(i) >> TIME_SHIFT;
      if (time >= launch && !shifts) {
        program.flagNext(TestProgram.LAUNCHES);
        launch = Long.MAX_VALUE;
      }
      apply(start + time, (int) events.get(i) & ((1 << TIME_SHIFT) - 1));
    }
    program.flagNext(launch == Long.MAX_VALUE || shifts ? 0 : TestProgram.LAUNCHES);
    Arrays.fill(places, NONE);
    start += table.period();
    if (start >= LATEST) {
      throw Stil.error(origin.where, "the patterns last past the limit of 2^59 picoseconds");
    }
  }

  /** Lists a waveform's events, and returns when its pulse begins, if it has one. */
  private long collect(Stil.Table table, int signal, char character) {
    List<Stil.Event> waveform = table.waveforms().get(Stil.Table.key(signal, character));
    if (waveform == null) {
      throw Stil.error(
          origin.where,
          "the table "
              + Diagnostic.quote(table.name())
              + " has no waveform "
              + character
              + " for "
              + Diagnostic.quote(stil.signals.get(signal).name));
    }
    long pulse = Long.MAX_VALUE;
    int level = NONE;
    for (int i = 0; i < waveform.size(); i++) {
      Stil.Event event = waveform.get(i);
      int driven = "DUNZ".indexOf(event.kind());
      events.add(
          event.time() << TIME_SHIFT
              | (driven < 0 ? "LH T".indexOf(event.kind()) : DRIVES | driven)
              | signal << 2);
      pulse = driven >= 0 && level >= 0 && driven != level ? Math.min(pulse, event.time()) : pulse;
      level = driven >= 0 ? driven : level;
    }
    return pulse;
  }

  private void apply(long time, int event) {
    int signal = (event & (DRIVES - 1)) >> 2;
    if ((event & DRIVES) != 0 && inputs[signal] != NONE) {
      program.drive(
          time,
          inputs[signal],
          floating.contains(inputs[signal]) ? event & 3 : Rows.read(event & 3));
    } else if ((event & DRIVES) == 0 && outputs[signal] != NONE) {
      int number = program.strobe(time, outputs[signal], event & 3);
      List<String> chain = stil.signals.get(signal).cells;
      cells.addAll(Collections.nCopies(number - cells.size(), null));
      cells.add(
          places[signal] >= 0 && places[signal] < chain.size()
              ? chain.get(chain.size() - 1 - places[signal])
              : null);
    } else if ((event & DRIVES) == 0 && !stil.signals.get(signal).direction.equals("Pseudo")) {
      throw Stil.error(
          origin.where,
          Diagnostic.quote(stil.signals.get(signal).name) + " is strobed, but is no output");
    }
  }

  /** Says which pattern a strobe of a moment is in, and which port and scan cell it is for. */
  public String describe(int moment, int event, String port) {
    int cycle = program.cycleOf(moment);
    Origin found = requireNonNull(origins.floorEntry(cycle)).getValue();
    String cell = cells.get(event);
    return Diagnostic.printable(
        found.pattern
            + " (line "
            + found.where.line()
            + ", cycle "
            + cycle
            + "), port "
            + port
            + (cell == null ? "" : ", cell " + cell + " as " + found.captured + " left it"));
  }
}
