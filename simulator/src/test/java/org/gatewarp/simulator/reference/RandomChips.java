package org.gatewarp.simulator.reference;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Small designs with random mixes of real clocking. */
public final class RandomChips {
  /** What a design may have. Those from {@link #UNLATCHED_GATE} on need not be free of races. */
  public enum Feature {
    TREE,
    LATCH_GATE,
    INTEGRATED_GATE,
    LOW_GATE,
    FALLING,
    LATCHES,
    RESET,
    SET,
    SYNCHRONIZER,
    SECOND_CLOCK,
    DIVIDER,
    /** Cells of 6 pins, which are the widest that are tabled, of 7, and of the limit of 16. */
    WIDE_CELLS,
    CONDITIONAL_PATHS,
    UNKNOWNS,
    UNLATCHED_GATE,
    WILD_RESET,
    WILD_CLOCK;

    public boolean isWild() {
      return compareTo(UNLATCHED_GATE) >= 0;
    }
  }

  private final Random random;
  private final Set<Feature> features = EnumSet.noneOf(Feature.class);
  private final List<Chip.Part> parts = new ArrayList<>();
  private final List<String> clocks = new ArrayList<>(List.of("clk"));
  private final List<String> resets = new ArrayList<>(List.of("one"));
  private final List<String> data = new ArrayList<>(Chip.INPUTS.subList(2, 5));
  private final List<String> flipFlops = new ArrayList<>();

  private final int unit;

  /** At 1, each feature that it has is used at half of its chances. */
  private int rarity = 1;

  private RandomChips(Random random, int unit) {
    this.random = random;
    this.unit = unit;
  }

  /** Returns a design that is slow enough to settle, with some of the allowed features. */
  public static Chip of(Random random, Predicate<Feature> allowed) {
    return of(random, allowed, 2000);
  }

  public static Chip of(Random random, Predicate<Feature> allowed, int period) {
    return of(random, allowed, period, 1);
  }

  /** Its delays are up to 11 units, give or take a tick, so that changes meet or just miss. */
  public static Chip of(Random random, Predicate<Feature> allowed, int period, int unit) {
    RandomChips maker = new RandomChips(random, unit);
    Arrays.stream(Feature.values())
        .filter(allowed)
        .filter(unused -> random.nextInt(5) < 2)
        .forEach(maker.features::add);
    return maker.build(period);
  }

  /**
   * Returns a design that is long enough for the level loop to take over. A third have loops of
   * gates.
   */
  public static Chip looped(Random random, int period, int cycles, int unit) {
    Chip chip = of(random, feature -> !feature.isWild() || random.nextBoolean(), period, unit);
    List<Chip.Part> gates = chip.parts().stream().filter(part -> !part.stores()).toList();
    for (int loops = gates.isEmpty() ? 0 : random.nextInt(6) - 3; loops > 0; loops--) {
      int from = random.nextInt(gates.size());
      gates.get(random.nextInt(from + 1)).pins().set(0, gates.get(from).name());
    }
    List<String> vectors = new ArrayList<>(chip.vectors());
    while (vectors.size() < cycles) {
      vectors.add(vectors.get(random.nextInt(vectors.size())));
    }
    return new Chip(
        chip.parts(), chip.outputs(), chip.clocks(), vectors, period, chip.init(), chip.features());
  }

  /**
   * Returns a design in which most flip-flops take one edge, with a feature or two beside them. Few
   * of its nets are outputs, and its resets are seldom used.
   */
  public static Chip mostlyPlain(Random random, int period, int cycles) {
    RandomChips maker = new RandomChips(random, 1);
    maker.rarity = 6;
    Arrays.stream(Feature.values())
        .filter(feature -> random.nextInt(5) < (feature.isWild() ? 1 : 2))
        .forEach(maker.features::add);
    Chip chip = maker.build(period);
    List<String> vectors = new ArrayList<>(chip.vectors().subList(0, 4));
    while (vectors.size() < cycles) {
      String vector = maker.pick(chip.vectors());
      vectors.add(random.nextInt(40) == 0 ? vector : "11" + vector.substring(2));
    }
    List<String> outputs =
        Stream.generate(() -> maker.pick(chip.outputs())).limit(1 + random.nextInt(3)).toList();
    return new Chip(
        chip.parts(), outputs, chip.clocks(), vectors, period, chip.init(), chip.features());
  }

  /** Returns a design as a careful designer would make it. */
  public static Chip tame(Random random) {
    return of(random, feature -> !feature.isWild());
  }

  /** Returns such a design that has no x, and none of some further features. */
  public static Chip known(Random random, Set<Feature> without) {
    return of(
        random, feature -> feature.compareTo(Feature.UNKNOWNS) < 0 && !without.contains(feature));
  }

  private Chip build(int period) {
    List<Chip.Wave> waves = new ArrayList<>(List.of(new Chip.Wave("clk", period, 0)));
    if (features.contains(Feature.SECOND_CLOCK)) {
      waves.add(
          new Chip.Wave(
              "other", (1 + random.nextInt(6)) * (period / 2), random.nextInt(3) * (period / 4)));
      clocks.add("other");
    }
    if (features.contains(Feature.RESET)) {
      resets.addAll(List.of("rn", add("BUF", "rn")));
    }
    if (features.contains(Feature.SYNCHRONIZER)) {
      String released = add("RISE", "clk", add("RISE", "clk", "one", "rn", "one"), "rn", "one");
      resets.addAll(List.of(released, add("AND", add("BUF", released), "rn")));
    }
    for (int steps = 6 + random.nextInt(30); steps > 0; steps--) {
      switch (random.nextInt(5)) {
        case 0 -> addClock();
        case 1, 2 -> addStorage();
        default -> addGate();
      }
    }
    // Flip-flops get their data last, so that it can come from anywhere.
    parts.forEach(part -> part.pins().replaceAll(pin -> pin.isEmpty() ? pick(data) : pin));
    List<String> outputs = new ArrayList<>(data.subList(3, data.size()));
    outputs.add(pick(clocks));
    char init = "001x".charAt(random.nextInt(features.contains(Feature.UNKNOWNS) ? 4 : 3));
    return new Chip(parts, outputs, waves, vectors(), period, init, features);
  }

  private List<String> vectors() {
    List<String> vectors = new ArrayList<>();
    for (int cycle = 0; cycle < 16; cycle++) {
      StringBuilder vector = new StringBuilder();
      for (int column = 0; column < Chip.INPUTS.size(); column++) {
        boolean high = column > 1 ? random.nextBoolean() : random.nextInt(cycle == 0 ? 2 : 8) > 0;
        boolean unknown = features.contains(Feature.UNKNOWNS) && random.nextInt(30) == 0;
        vector.append(unknown ? 'x' : high ? '1' : '0');
      }
      vectors.add(vector.toString());
    }
    return vectors;
  }

  private void addGate() {
    String type =
        draws(Feature.WIDE_CELLS) && random.nextBoolean()
            ? pick(List.of("SIX", "SIX", "SIX", "SEVEN", "SEVEN", "SIXTEEN"))
            : pick(List.of("INV", "NAND", "XOR", "XOR", "MUX"));
    int pins =
        Map.of("INV", 1, "MUX", 3, "SIX", 6, "SEVEN", 7, "SIXTEEN", 16).getOrDefault(type, 2);
    data.add(add(type, Stream.generate(() -> pick(data)).limit(pins).toArray(String[]::new)));
    if (draws(Feature.WILD_RESET)) {
      resets.add(random.nextBoolean() ? pick(data) : add("AND", pick(resets), pick(data)));
    }
  }

  private void addStorage() {
    String clock = pick(clocks);
    if (draws(Feature.LATCHES)) {
      data.add(
          add("LATCH", random.nextBoolean() ? clock : add("INV", clock), pick(data), pick(resets)));
      return;
    }
    String name;
    if (draws(Feature.FALLING)) {
      name = add("FALL", clock, "", pick(resets));
    } else if (draws(Feature.SET)) {
      boolean both = random.nextBoolean();
      name = add("RISE", clock, "", both ? "rn" : "one", both ? "sn" : pick(resets));
      data.add(name + "n");
    } else {
      name = add("RISE", clock, "", pick(resets), "one");
    }
    data.add(name);
    flipFlops.add(name);
  }

  private void addClock() {
    String clock = pick(clocks);
    if (draws(Feature.TREE)) {
      clocks.add(add("BUF", add("BUF", clock)));
    }
    if (draws(Feature.FALLING)) {
      clocks.add(add("INV", clock));
    }
    if (draws(Feature.LATCH_GATE)) {
      clocks.add(
          add("INV", add("NAND", clock, add("LATCH", add("INV", clock), pick(data), "one"))));
    }
    if (draws(Feature.LOW_GATE)) {
      clocks.add(add("OR", clock, add("LATCH", clock, pick(data), "one")));
    }
    if (draws(Feature.INTEGRATED_GATE)) {
      clocks.add(add("GATE", clock, pick(data)));
    }
    if (draws(Feature.DIVIDER)) {
      String divided = add("RISE", clock, "p" + parts.size() + "n", pick(resets), "one");
      clocks.add(divided);
      data.add(divided);
    }
    if (draws(Feature.UNLATCHED_GATE)) {
      clocks.add(
          add(
              "AND",
              clock,
              flipFlops.isEmpty() || random.nextBoolean() ? pick(data) : pick(flipFlops)));
    }
    if (draws(Feature.WILD_CLOCK)) {
      clocks.add(random.nextBoolean() ? pick(data) : add("MUX", pick(data), clock, pick(clocks)));
    }
  }

  private boolean draws(Feature feature) {
    return features.contains(feature)
        && random.nextBoolean()
        && (rarity == 1 || feature == Feature.TREE || random.nextInt(rarity) == 0);
  }

  private <T> T pick(List<T> from) {
    return from.get(random.nextInt(from.size()));
  }

  private int delay(int units) {
    return Math.max(0, unit * units + (unit > 1 && units > 0 ? random.nextInt(3) - 1 : 0));
  }

  private String add(String type, String... pins) {
    int[][] delays = new int[pins.length][];
    for (int pin = 0; pin < pins.length; pin++) {
      boolean conditional =
          type.matches("NAND|XOR|MUX|SIX|SEVEN") && draws(Feature.CONDITIONAL_PATHS);
      delays[pin] = new int[conditional ? 5 : 3];
      Arrays.setAll(
          delays[pin], place -> delay(place == 2 ? random.nextInt(16) - 11 : random.nextInt(12)));
    }
    parts.add(
        new Chip.Part(type, "p" + parts.size(), new ArrayList<>(List.of(pins)), delays, unit));
    return parts.get(parts.size() - 1).name();
  }
}
