package org.gatewarp.netlist;

import java.nio.file.Path;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.IntUnaryOperator;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apiguardian.api.API;
import org.eclipse.collections.impl.map.mutable.primitive.ObjectIntHashMap;
import org.gatewarp.netlist.cache.internal.Lazy;
import org.gatewarp.netlist.circuit.internal.CellFacts;
import org.gatewarp.netlist.circuit.internal.Outline;
import org.gatewarp.netlist.circuit.internal.PlacedCell;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Spelling;
import org.gatewarp.netlist.lowering.internal.Lowerings;
import org.jspecify.annotations.Nullable;

/** A circuit with names and ports. Immutable. */
public final class Netlist {
  private static final int PERIOD_STEP = 100;
  private final String name;
  private final Circuit circuit;
  private final List<String> names;
  private final Supplier<ObjectIntHashMap<String>> numbers;
  private final int[] inputs;
  private final int[] outputs;
  private final Supplier<Topology> topology;
  private final Supplier<int[]> placedCells;
  private final Origin origin;
  private final Annotations annotations;
  private volatile Lowerings.@Nullable Outcome lastLowering;

  /** Its reader sets this, if the netlist has SDF. */
  volatile Supplier<Netlist> asReleased = () -> this;

  /** A netlist as plain values, for the cache. */
  record Stored(
      String name,
      Circuit.Parts parts,
      List<String> names,
      int[] inputs,
      int[] outputs,
      Annotations annotations,
      Origin origin) {
    Netlist netlist() {
      NetNames known = NetNames.of(names).with(annotations.signals());
      return new Netlist(name, new Circuit(parts), known, inputs, outputs, annotations, origin);
    }
  }

  Netlist(
      String name,
      Circuit circuit,
      NetNames known,
      int[] inputs,
      int[] outputs,
      Annotations annotations) {
    this(name, circuit, known, inputs, outputs, annotations, Origin.UNKNOWN);
  }

  private Netlist(
      String name,
      Circuit circuit,
      NetNames known,
      int[] inputs,
      int[] outputs,
      Annotations annotations,
      Origin origin) {
    this.origin = origin;
    this.annotations = annotations;
    this.name = name;
    this.circuit = circuit;
    names = known.own();
    numbers = known.numbers();
    this.inputs = inputs;
    this.outputs = outputs;
    topology = new Lazy<>(() -> new Topology(circuit, outputs));
    placedCells =
        new Lazy<>(() -> PlacedCell.byNet(annotations.cells().placed(), circuit.netCount()));
  }

  Stored stored() {
    return new Stored(name, circuit.parts(), names, inputs, outputs, annotations, origin);
  }

  Netlist from(Origin sources) {
    return new Netlist(
        name, circuit, new NetNames(names, numbers), inputs, outputs, annotations, sources);
  }

  /**
   * Returns this netlist on a circuit with other first values: perhaps those at a tick of a dump,
   * by its whole path.
   */
  @API(status = API.Status.INTERNAL)
  public Netlist starting(Circuit other, String dump, long tick) {
    String given =
        origin.given().isEmpty()
            ? ""
            : origin.given() + "init " + tick + " " + Arrays.hashCode(other.parts().tables());
    return new Netlist(
        name,
        other,
        new NetNames(names, numbers),
        inputs,
        outputs,
        annotations,
        new Origin(given, origin.onceUnread(), dump, tick));
  }

  /** For readers of dumps: returns the tick of one that is this netlist's time 0. */
  @API(status = API.Status.INTERNAL)
  public long startIn(Path dump) {
    return dump.toAbsolutePath().normalize().toString().equals(origin.dump()) ? origin.start() : 0;
  }

  /**
   * Reads a netlist file, and drops any warnings.
   *
   * @throws InputException if it cannot be read or has errors
   */
  public static Netlist read(Path file) {
    return new NetlistReader(List.of(file)).read();
  }

  /** For workers: returns a netlist whose nets are named by their numbers. */
  @API(status = API.Status.INTERNAL)
  public static Netlist of(Outline outline) {
    List<String> numbers =
        new AbstractList<>() {
          @Override
          public String get(int net) {
            return Integer.toString(net);
          }

          @Override
          public int size() {
            return outline.circuit().netCount();
          }
        };
    CellFacts cells =
        CellFacts.plain(outline.delays(), outline.inputDelay())
            .clocked(outline.delays(), outline.clocking(), outline.firstOutputs());
    return new Netlist(
        "",
        outline.circuit(),
        new NetNames(numbers, ObjectIntHashMap::new),
        outline.inputs(),
        outline.outputs(),
        new Annotations(
            List.of(),
            List.of(),
            "",
            outline.whyExplicit(),
            outline.inputDelay(),
            outline.settleTime(),
            Map.of(),
            cells));
  }

  /** For workers: returns all that a run needs of it. */
  @API(status = API.Status.INTERNAL)
  public Outline outline() {
    return new Outline(
        circuit,
        inputs,
        outputs,
        whyExplicit(),
        annotations.inputDelay(),
        annotations.settleTime(),
        hasDelays(),
        annotations.cells().clocking(),
        annotations.cells().firstOutputs());
  }

  /** For readers: returns this netlist with what a design adds to it. */
  public Netlist with(Annotations more) {
    return new Netlist(
        name, circuit, new NetNames(names, numbers).with(more.signals()), inputs, outputs, more);
  }

  /** For faults: returns this netlist on a circuit with other pins, and any further nets last. */
  @API(status = API.Status.INTERNAL)
  public Netlist edited(Circuit other, IntUnaryOperator newOutput) {
    List<String> more = new ArrayList<>(names);
    IntStream.range(names.size(), other.netCount()).forEach(net -> more.add(unusedName("$" + net)));
    return new Netlist(
        name,
        other,
        new NetNames(more, numbers),
        inputs,
        Arrays.stream(outputs).map(newOutput).toArray(),
        annotations);
  }

  /** Returns this netlist, or if it is explicit its lowered form, which it must have. */
  @API(status = API.Status.INTERNAL)
  public Netlist plain(long period) {
    return isExplicit() ? lowering(period).plain() : this;
  }

  public Annotations annotations() {
    return annotations;
  }

  /** Whether cells have real delays, from an SDF file. */
  public boolean hasDelays() {
    return annotations.cells().delays();
  }

  /** For engines: returns what the lowerings make of an explicit netlist at a period. */
  @API(status = API.Status.INTERNAL)
  public Lowerings.Outcome lowering(long period) {
    Lowerings.Outcome outcome = lastLowering;
    if (outcome == null || outcome.period() != period) {
      outcome = Lowerings.lower(this, period);
      lastLowering = outcome;
    }
    return outcome;
  }

  /** Whether clocks are nets, as they are with real delays or any but the plainest clocking. */
  public boolean isExplicit() {
    return !whyExplicit().isEmpty();
  }

  /** Returns what the netlist has that makes it explicit, or "". */
  public String whyExplicit() {
    return annotations.whyExplicit();
  }

  /** Throws if the netlist is explicit. {@code feature} is a plural. */
  public void requireImplicitClock(String feature) {
    if (isExplicit()) {
      throw new InputException(
          feature
              + " need plain flip-flops on one clock and unit delays, but the netlist has "
              + whyExplicit());
    }
  }

  /** For writers: throws unless every name that they would write has a form. */
  public void requireNames(String form, String format) {
    Stream.concat(names.stream(), outputNames().stream())
        .filter(Pattern.compile(form).asMatchPredicate().negate())
        .findFirst()
        .ifPresent(
            bad -> {
              throw new InputException(
                  format + " has no way to write the name " + Diagnostic.quote(bad));
            });
  }

  /** Returns the name of the clock port, or a name that one could have. */
  public String clockName() {
    return annotations.clockPort().isEmpty() ? unusedName("clk") : annotations.clockPort();
  }

  /** Returns a name, with a suffix if a net has it. */
  public String unusedName(String wanted) {
    String unused = wanted;
    while (find(unused) >= 0) {
      unused += "_";
    }
    return unused;
  }

  private long shortestPeriod() {
    return isExplicit() ? annotations.settleTime() : topology().settleTime() + 1;
  }

  /** Returns the smallest multiple of 100 in which the longest path settles. */
  public long defaultPeriod() {
    long period = roundUp(shortestPeriod());
    // A path through open latches is known only once the phases have been written out.
    return annotations.cells().borrowsTime()
        ? Math.max(period, roundUp(lowering(period).neededPeriod()))
        : period;
  }

  private static long roundUp(long period) {
    return (period + PERIOD_STEP - 1) / PERIOD_STEP * PERIOD_STEP;
  }

  /** Says why the logic may not have settled when the outputs are sampled, if it may not. */
  public Optional<String> unsettled(long period) {
    if (topology().loopNet().isPresent()) {
      return Optional.of(
          "net "
              + Diagnostic.quote(netName(topology().loopNet().getAsInt()))
              + " is on a combinational loop");
    }
    return period >= shortestPeriod() || (isExplicit() && lowering(period).lowered() != null)
        ? Optional.empty()
        : Optional.of(
            "a period of "
                + period
                + " ticks is too short for the longest path, which needs "
                + shortestPeriod());
  }

  /**
   * Says why settled values alone would not give the right outputs, if they would not.
   *
   * @param init what storage holds at time 0
   * @param unknownInputs whether the vectors may have an x, which is asked only if that matters
   */
  @API(status = API.Status.INTERNAL)
  public Optional<String> whyTimed(long period, byte init, BooleanSupplier unknownInputs) {
    return isExplicit() ? lowering(period).whyTimed(init, unknownInputs) : unsettled(period);
  }

  /** Returns every name of every driven net, scope by scope. */
  public List<Annotations.Signal> signals() {
    Stream<Annotations.Signal> all =
        annotations.signals().isEmpty()
            ? IntStream.range(0, names.size())
                .mapToObj(net -> new Annotations.Signal(List.of(), names.get(net), net))
            : annotations.signals().stream()
                .sorted(Comparator.comparing(signal -> String.join("\0", signal.scope())));
    return all.filter(signal -> circuit.kind(signal.net()) != Kind.UNDRIVEN).toList();
  }

  /** Returns the driven nets that the user named, and none that a reader added. */
  public int[] visibleNets() {
    return signals().stream()
        .mapToInt(signal -> annotations.cells().driver(circuit, signal.net()))
        .sorted()
        .distinct()
        .toArray();
  }

  /**
   * Returns the net with a name, or the nets of the bus with that name, lowest index first.
   *
   * @throws InputException if there is neither
   */
  public int[] bus(String busName) {
    List<String> all = find(busName) >= 0 ? List.of(busName) : List.copyOf(numbers.get().keySet());
    int[] nets =
        Arrays.stream(Buses.find(busName, all)).map(place -> find(all.get(place))).toArray();
    if (nets.length == 0) {
      throw new InputException(
          new Diagnostic(
              null,
              "the netlist has no net or bus " + Diagnostic.quote(busName),
              nearNames(busName)));
    }
    return nets;
  }

  /**
   * Returns the column of an input, or those of a bus of inputs, lowest index first.
   *
   * @throws InputException if there is neither
   */
  public int[] inputColumns(String busName) {
    int[] columns = Buses.find(busName, inputNames());
    if (columns.length == 0) {
      throw new InputException(
          new Diagnostic(
              null,
              "the netlist has no input " + Diagnostic.quote(busName),
              Spelling.hint(busName, inputNames().stream())));
    }
    return columns;
  }

  public String outputName(int column) {
    return annotations.outputNames().isEmpty()
        ? names.get(outputs[column])
        : annotations.outputNames().get(column);
  }

  /** Returns the outputs that are further names of their nets, with those nets. */
  public Map<String, Integer> outputAliases() {
    Map<String, Integer> aliases = new LinkedHashMap<>();
    IntStream.range(0, outputs.length)
        .filter(column -> !outputName(column).equals(names.get(outputs[column])))
        .forEach(column -> aliases.put(outputName(column), outputs[column]));
    return aliases;
  }

  public String name() {
    return name;
  }

  public Circuit circuit() {
    return circuit;
  }

  public Topology topology() {
    return topology.get();
  }

  /** For faults: returns the index of the placed cell that drives a net, or -1. */
  @API(status = API.Status.INTERNAL)
  public int placedCellOf(int net) {
    return placedCells.get()[net];
  }

  public String netName(int net) {
    return names.get(net);
  }

  /** Returns the number of the net with this name, or -1. */
  public int find(String netName) {
    return numbers.get().getIfAbsent(netName, -1);
  }

  /** Returns a hint with the names nearest to one that {@link #find} did not find, or "". */
  public String nearNames(String netName) {
    return Spelling.hint(netName, names.stream());
  }

  public int inputCount() {
    return inputs.length;
  }

  /** Returns the net of an input, by its place in the declarations. */
  public int input(int column) {
    return inputs[column];
  }

  public int outputCount() {
    return outputs.length;
  }

  /** Returns the net of an output, by its place in the declarations. */
  public int output(int column) {
    return outputs[column];
  }

  /** For checkpoints: returns a digest of all that {@link #fingerprint} leaves out, or "". */
  @API(status = API.Status.INTERNAL)
  public String extensionsDigest() {
    return NetlistDigests.ofExtensions(circuit);
  }

  /** For checkpoints: returns a digest of the files and options that it was read from, or "". */
  @API(status = API.Status.INTERNAL)
  public String sourcesDigest() {
    return NetlistDigests.ofSources(this, origin);
  }

  /** For stored files: returns what {@link #fingerprint} was in the first release. */
  @API(status = API.Status.INTERNAL)
  public String firstFingerprint() {
    return NetlistDigests.ofPacking(this, origin.onceUnread());
  }

  /** For stored files: returns it with the timing that releases up to 7d2525a gave its sources. */
  @API(status = API.Status.INTERNAL)
  public Netlist asReleased() {
    return asReleased.get();
  }

  /** Returns a digest of the nets in their order, their drivers, and the ports. */
  public String fingerprint() {
    return NetlistDigests.ofPacking(this, List.of());
  }

  public List<String> inputNames() {
    List<String> ports = annotations.cells().columns().names();
    return ports.isEmpty() ? Arrays.stream(inputs).mapToObj(names::get).toList() : ports;
  }

  public List<String> outputNames() {
    return IntStream.range(0, outputs.length).mapToObj(this::outputName).toList();
  }
}
