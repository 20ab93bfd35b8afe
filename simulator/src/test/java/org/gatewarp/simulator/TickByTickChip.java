package org.gatewarp.simulator;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The timing rules word for word, every cell at every tick: inertial path and wire delays and
 * timing checks, or else a tick for a cell and none for the clock network.
 */
public final class TickByTickChip {
  private final Chip chip;
  private final boolean delays;
  private final Set<String> ideal = new HashSet<>();
  private final Map<String, Character> values = new TreeMap<>();
  private final Map<String, Pending> pending = new HashMap<>();
  private final Map<String, String> stored = new HashMap<>();
  private final Map<String, Character> levels = new HashMap<>();
  private final Map<String, Integer> lastEdges = new HashMap<>();
  private Map<String, Character> before = Map.of();
  private int time;

  /** Lines of a time, a net and its value, by time and then by name. */
  public final List<String> changes = new ArrayList<>();

  /** Lines of a time, an instance, the first word of a check, and its slack. */
  public final List<String> violations = new ArrayList<>();

  private record Pending(int time, char value) {}

  /** Runs a design. */
  public TickByTickChip(Chip chip, boolean delays, int inputDelay) {
    this.chip = chip;
    this.delays = delays;
    for (Chip.Part part : chip.parts()) {
      stored.put(part.name(), "" + chip.init() + PlainCells.not(chip.init()));
      levels.put(part.name(), PlainCells.UNSEEN);
      if (part.stores() && !delays) {
        markIdeal(part.pins().get(0));
      }
    }
    for (; time < chip.period() * chip.vectors().size(); time++) {
      before = new HashMap<>(values);
      changeSources(inputDelay);
      chip.parts().stream()
          .filter(part -> ideal.contains(part.name()))
          .forEach(part -> values.put(part.name(), evaluate(part).charAt(0)));
      values.forEach(this::record);
      chip.parts().stream()
          .filter(part -> !ideal.contains(part.name()))
          .forEach(this::scheduleOutputs);
    }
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
      String first = PlainCells.outputs(part.type(), "xxxx", stored.get(part.name()));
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
    if (value != 'x' && old(net) == PlainCells.not(value)) {
      lastEdges.put(net + value, time);
    }
  }

  private char old(String net) {
    return before.getOrDefault(net, 'x');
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
            .mapToObj(pin -> "" + now(signal(part, pin)))
            .collect(Collectors.joining());
    if (part.stores()) {
      char was = levels.get(part.name());
      char level = PlainCells.level(part.type(), pins.charAt(0), was);
      levels.put(part.name(), level);
      String pair = stored.get(part.name());
      pair =
          part.isFlipFlop()
              ? PlainCells.take(PlainCells.edge(was, level), old(signal(part, 1)), pair)
              : PlainCells.take(level, pins.charAt(1), pair);
      stored.put(
          part.name(),
          PlainCells.reset(time < chip.period() ? pins.replace('x', '1') : pins, pair));
    }
    if (delays && part.type().equals("RISE")) {
      check(part, pins.indexOf('0', 2) >= 0);
    }
    return PlainCells.outputs(part.type(), pins, stored.get(part.name()));
  }

  private void scheduleOutputs(Chip.Part part) {
    String outputs = evaluate(part);
    for (int i = 0; i < part.outputs().size(); i++) {
      String net = part.outputs().get(i);
      int direction = now(net) == '0' || outputs.charAt(i) == '1' ? 0 : 1;
      int delay =
          IntStream.range(0, delays ? part.pins().size() : 0)
              .filter(pin -> now(signal(part, pin)) != old(signal(part, pin)))
              .map(pin -> part.delays()[pin][direction])
              .min()
              .orElse(1);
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

  private void check(Chip.Part part, boolean held) {
    String clock = signal(part, 0);
    int sinceData = Math.min(since(signal(part, 1) + "0"), since(signal(part, 1) + "1"));
    int sinceRise = since(clock + "1");
    if (!held && sinceRise == 0 && sinceData > 0 && sinceData < Chip.SETUP) {
      violations.add(time + " u" + part.name() + " setup " + (sinceData - Chip.SETUP));
    }
    if (!held && sinceData == 0 && sinceRise < Chip.HOLD) {
      violations.add(time + " u" + part.name() + " hold " + (sinceRise - Chip.HOLD));
    }
    if (since(clock + "0") == 0 && sinceRise < Chip.WIDTH) {
      violations.add(time + " u" + part.name() + " width " + (sinceRise - Chip.WIDTH));
    }
  }

  private int since(String edge) {
    return time - lastEdges.getOrDefault(edge, -1_000_000);
  }
}
