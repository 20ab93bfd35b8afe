package org.gatewarp.simulator.reference;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.simulator.Simulation;
import org.gatewarp.simulator.Trace;

/**
 * The timing rules word for word, every cell at every tick at which anything can happen: inertial
 * path and wire delays and timing checks, or else a tick for a cell and none for the clock network.
 */
public final class TickByTickChip {
  private final Chip chip;
  private final boolean delays;
  private final Set<String> ideal = new HashSet<>();
  private final Map<String, Character> values = new TreeMap<>();
  private final Map<String, Pending> pending = new HashMap<>();
  private final Map<String, String> stored = new HashMap<>();
  private final Map<String, Character> levels = new HashMap<>();
  private final TreeMap<Integer, Map<String, Character>> past = new TreeMap<>();
  private final TreeSet<Integer> alarms = new TreeSet<>();
  private final Set<String> spoilt = new HashSet<>();
  private final boolean spoils;

  private int time;

  /** Lines of a time, a net and its value, by time and then by name. */
  public final List<String> changes = new ArrayList<>();

  /** Lines of a time, an instance, the first word of a check, and its slack. */
  public final List<String> violations = new ArrayList<>();

  private record Pending(int time, char value) {}

  /** Runs a design. {@code spoils} says that a violation makes the stored value x. */
  public TickByTickChip(Chip chip, boolean delays, int inputDelay, boolean spoils) {
    this.spoils = spoils;
    this.chip = chip;
    this.delays = delays;
    for (Chip.Part part : chip.parts()) {
      stored.put(part.name(), "" + chip.init() + PlainCells.not(chip.init()));
      levels.put(part.name(), PlainCells.UNSEEN);
      if (part.stores() && !delays) {
        markIdeal(part.pins().get(0));
      }
    }
    for (; time < chip.period() * chip.vectors().size(); time = nextTime(inputDelay)) {

      changeSources(inputDelay);
      chip.parts().stream()
          .filter(part -> ideal.contains(part.name()))
          .forEach(part -> values.put(part.name(), evaluate(part).charAt(0)));
      values.forEach(this::record);
      chip.parts().stream()
          .filter(part -> !ideal.contains(part.name()))
          .forEach(this::scheduleOutputs);
      past.put(time, new HashMap<>(values));
    }
  }

  private int nextTime(int inputDelay) {
    int cycle = time - time % chip.period();
    alarms.addAll(List.of(cycle + inputDelay, cycle + chip.period()));
    chip.clocks().forEach(clock -> alarms.add(clock.edgeAfter(time)));
    pending.values().forEach(change -> alarms.add(change.time));
    for (Chip.Part part : chip.parts()) {
      for (int pin = 0; pin < part.pins().size(); pin++) {
        if (now(signal(part, pin)) != old(signal(part, pin))) {
          alarms.add(time + lag(part, pin));
        }
      }
    }
    return alarms.higher(time);
  }

  private void markIdeal(String net) {
    for (Chip.Part part : chip.parts()) {
      if (part.name().equals(net) && !part.type().matches("RISE|FALL|LATCH") && ideal.add(net)) {
        part.pins().subList(0, part.stores() ? 1 : part.pins().size()).forEach(this::markIdeal);
      }
    }
  }

  private void changeSources(int inputDelay) {
    values.putAll(Map.of("one", '1', "zero", '0'));
    chip.clocks().forEach(clock -> values.put(clock.port(), clock.at(time)));
    String vector = chip.vectors().get(Math.max(0, time - inputDelay) / chip.period());
    IntStream.range(0, vector.length())
        .forEach(i -> values.put(Chip.INPUTS.get(i), vector.charAt(i)));
    for (Chip.Part part : time == 0 ? chip.parts() : List.<Chip.Part>of()) {
      String first =
          PlainCells.outputs(part.type(), "x".repeat(part.pins().size()), stored.get(part.name()));
      IntStream.range(0, part.outputs().size())
          .forEach(i -> values.put(part.outputs().get(i), first.charAt(i)));
    }
    pending.forEach(
        (net, change) ->
            values.compute(
                net, (unused, old) -> change.time == time ? Character.valueOf(change.value) : old));
    pending.values().removeIf(change -> change.time == time);
  }

  private void record(String net, char value) {
    if (value != old(net) && !net.contains("/")) {
      changes.add(time + " " + net + " " + value);
    }
  }

  private char old(String net) {
    return at(net, time - 1);
  }

  private char at(String net, int when) {
    return when == time
        ? now(net)
        : when < 0 ? 'x' : past.floorEntry(when).getValue().getOrDefault(net, 'x');
  }

  private int lag(Chip.Part part, int pin) {
    return delays && part.type().equals("RISE") ? Chip.Limits.of(part).lag(pin) : 0;
  }

  /** Returns a pin as the cell's logic sees it. */
  private char seen(Chip.Part part, int pin, int when) {
    return at(signal(part, pin), when - lag(part, pin));
  }

  private char now(String net) {
    return values.getOrDefault(net, 'x');
  }

  /** A delayed pin is a signal of its own. */
  private String signal(Chip.Part part, int pin) {
    return delays && part.delays()[pin][2] > 0 ? part.name() + "/" + pin : part.pins().get(pin);
  }

  private String evaluate(Chip.Part part) {
    String pins =
        IntStream.range(0, part.pins().size())
            .mapToObj(pin -> "" + seen(part, pin, time))
            .collect(Collectors.joining());
    if (delays && part.type().equals("RISE")) {
      check(part, Chip.Limits.of(part));
    }
    if (part.stores()) {
      char was = levels.get(part.name());
      char level = PlainCells.level(part.type(), pins.charAt(0), was);
      levels.put(part.name(), level);
      String pair = stored.get(part.name());
      pair =
          part.isFlipFlop()
              ? PlainCells.take(PlainCells.edge(was, level), seen(part, 1, time - 1), pair)
              : PlainCells.take(level, pins.charAt(1), pair);
      pair = spoilt.contains(time + part.name()) ? "xx" : pair;
      stored.put(
          part.name(),
          PlainCells.reset(time < chip.period() ? pins.replace('x', '1') : pins, pair));
    }

    return PlainCells.outputs(part.type(), pins, stored.get(part.name()));
  }

  private void scheduleOutputs(Chip.Part part) {
    String outputs = evaluate(part);
    for (int i = 0; i < part.outputs().size(); i++) {
      String net = part.outputs().get(i);
      int direction = now(net) == '0' || outputs.charAt(i) == '1' ? 0 : 1;
      int delay = delays ? delay(part, direction) : 1;
      schedule(net, outputs.charAt(i), delay);
    }
    for (int pin = 0; pin < part.pins().size(); pin++) {
      if (signal(part, pin).contains("/")) {
        schedule(signal(part, pin), now(part.pins().get(pin)), part.delays()[pin][2]);
      }
    }
  }

  private void schedule(String net, char value, int delay) {
    if (value == now(net)) {
      pending.remove(net);
    } else if (!pending.containsKey(net) || pending.get(net).value != value) {
      pending.put(net, new Pending(time + Math.max(1, delay), value));
    }
  }

  /**
   * The path is that of the pin that changed last, among those that the cell has just seen change.
   */
  private int delay(Chip.Part part, int direction) {
    int[] pins =
        IntStream.range(0, part.pins().size())
            .filter(pin -> seen(part, pin, time) != seen(part, pin, time - 1))
            .toArray();
    int age = Arrays.stream(pins).map(pin -> lag(part, pin)).min().orElse(0);
    pins = Arrays.stream(pins).filter(pin -> lag(part, pin) == age).toArray();
    int when = time - age;
    // After a violation there may be none, and then it is the last that changed at all.
    while (pins.length == 0 && spoils && part.type().equals("RISE") && when > 0) {
      int tick = when;
      pins =
          IntStream.range(0, part.pins().size())
              .filter(pin -> at(signal(part, pin), tick) != at(signal(part, pin), tick - 1))
              .toArray();
      when = pins.length == 0 ? past.lowerKey(when) : when;
    }
    return Arrays.stream(pins).map(pin -> path(part, pin, direction)).min().orElse(1)
        - (time - when);
  }

  private int path(Chip.Part part, int pin, int direction) {
    int[] paths = part.delays()[pin];
    boolean holds = paths.length > 3 && now(signal(part, (pin + 1) % part.pins().size())) != '0';
    return paths[holds ? 3 + direction : direction];
  }

  private void check(Chip.Part part, Chip.Limits limits) {
    String clock = signal(part, 0);
    IntPredicate rises = when -> isEdge(clock, when, "01 0x x1") && !isStart(clock, when);
    IntPredicate falls = when -> isEdge(clock, when, "10 1x x0") && !isStart(clock, when);
    IntPredicate moves = when -> isEdge(signal(part, 1), when, "01 0x x1 10 1x x0");
    IntPredicate releases = when -> isEdge(signal(part, 2), when, "01 0x x1");
    IntPredicate stamps = when -> !limits.conditional() || at(signal(part, 2), when) == '1';
    IntPredicate checks = when -> !limits.conditional() || at(signal(part, 3), when) != '0';
    int dataLag = limits.lag(1);
    int clockLag = limits.lag(0);
    if (now(signal(part, 2)) != '0' && now(signal(part, 3)) != '0') {
      window(
          part,
          "setup",
          moves.and(stamps),
          rises.and(checks),
          new int[] {1 + Math.max(0, -limits.hold()), limits.setup(), dataLag, clockLag});
      window(
          part,
          "hold",
          rises.and(stamps),
          moves.and(checks),
          new int[] {
            limits.setup() < 0 ? 1 - limits.setup() : 0, limits.hold(), clockLag, dataLag
          });
    }
    window(part, "recovery", releases, rises, new int[] {0, limits.recovery(), 0, 0});
    window(part, "removal", rises, releases, new int[] {1, limits.removal(), 0, 0});
    window(part, "width", rises, falls, new int[] {1, limits.width(), clockLag, clockLag});
    window(part, "period", rises, rises, new int[] {1, limits.period(), clockLag, clockLag});
  }

  /**
   * The numbers are the least gap that fails, the limit, and the lags of the earlier and later pin.
   */
  private void window(
      Chip.Part part, String name, IntPredicate earlier, IntPredicate later, int[] numbers) {
    for (Integer when = time;
        later.test(time) && when != null && time - when < numbers[1];
        when = past.lowerKey(when)) {
      int gap = time - when;
      if (gap >= numbers[0] && earlier.test(when)) {
        violations.add(time + " u" + part.name() + " " + name + " " + (gap - numbers[1]));
        if (spoils) {
          int seen = Math.max(when + numbers[2], time + numbers[3]);
          spoilt.add(seen + part.name());
          alarms.add(seen);
        }
        return;
      }
    }
  }

  private boolean isEdge(String net, int when, String edges) {
    return List.of(edges.split(" ")).contains("" + at(net, when - 1) + at(net, when));
  }

  private boolean isStart(String net, int when) {
    return when < chip.period() && at(net, when - 1) == 'x';
  }

  /** Has a trace take a run's changes, and its violations in the form of {@link #violations}. */
  public static Simulation listen(Simulation simulation, Trace trace) {
    return trace
        .listenTo(simulation)
        .onViolation(
            each ->
                trace
                    .outputs()
                    .add(
                        each.time()
                            + " "
                            + each.instance()
                            + " "
                            + each.check().split(" ")[0]
                            + " "
                            + each.slack()));
  }

  /** Fails unless such a trace has the same changes and violations. */
  public void assertMatches(Trace trace, Netlist netlist, String label) {
    assertThat(byName(trace, netlist))
        .as(label)
        .containsExactlyElementsOf(
            changes.stream().filter(line -> !line.matches(".* (one|zero) .*")).toList());
    assertThat(trace.outputs().stream().filter(line -> line.contains(" u")))
        .as(label)
        .containsExactlyInAnyOrderElementsOf(violations);
  }

  private List<String> byName(Trace trace, Netlist netlist) {
    Map<Integer, String> names = new HashMap<>();
    Stream.of(
            Chip.INPUTS.stream(),
            chip.clocks().stream().map(Chip.Wave::port),
            chip.parts().stream().flatMap(part -> part.outputs().stream()))
        .flatMap(each -> each)
        .forEach(name -> names.put(netlist.find(name), name));
    return trace.changes().stream()
        .map(line -> Arrays.stream(line.split(" ")).map(Integer::valueOf).toList())
        .filter(fields -> names.containsKey(fields.get(1)))
        .sorted(
            Comparator.<List<Integer>, Integer>comparing(fields -> fields.get(0))
                .thenComparing(fields -> names.get(fields.get(1))))
        .map(
            fields ->
                fields.get(0) + " " + names.get(fields.get(1)) + " " + "01x".charAt(fields.get(2)))
        .toList();
  }
}
