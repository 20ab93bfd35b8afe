package org.gatewarp.simulator.reference;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.gatewarp.simulator.Trace;

/**
 * A race-free zero-delay simulation. Flip-flops take an edge with the data from before it. Then
 * logic, latches and resets settle, and only then do clocks that come from flip-flops move.
 */
public final class ZeroDelayChip {
  private final Chip chip;
  private final Map<String, Character> ports = new HashMap<>(Map.of("one", '1', "zero", '0'));
  private final Map<String, String> stored = new HashMap<>();
  private final Map<String, Character> levels = new HashMap<>();
  private final Map<String, Character> forced = new HashMap<>();

  /** What the clock pins see of what flip-flops store. */
  private Map<String, String> seen;

  private Map<String, Character> values = Map.of();

  /** Something done to a net just before the edge that starts a cycle, or "flip" just after it. */
  public record Step(int cycle, String action, String net) {}

  private ZeroDelayChip(Chip chip) {
    this.chip = chip;
    for (Chip.Part part : chip.parts()) {
      stored.put(part.name(), "" + chip.init() + PlainCells.not(chip.init()));
      levels.put(part.name(), PlainCells.UNSEEN);
    }
    seen = new HashMap<>(stored);
  }

  /** Returns the outputs as a {@link Trace} has them. */
  public static List<String> outputs(Chip chip, Step... steps) {
    ZeroDelayChip run = new ZeroDelayChip(chip);
    List<String> lines = new ArrayList<>();
    int grid = chip.period() / 4;
    for (int time = 0; time < chip.period() * chip.vectors().size(); time += grid) {
      int now = time;
      int cycle = time / chip.period();
      boolean starts = time % chip.period() == 0;
      List<Step> due = Stream.of(steps).filter(step -> starts && step.cycle == cycle).toList();
      due.stream()
          .filter(step -> step.action.length() == 1)
          .forEach(step -> run.forced.put(step.net, step.action.charAt(0)));
      due.stream()
          .filter(step -> step.action.equals("release"))
          .forEach(step -> run.forced.remove(step.net));
      chip.clocks().forEach(clock -> run.ports.put(clock.port(), clock.at(now)));
      if (time > 0) {
        run.settle();
      }
      for (Step step : due) {
        if (step.action.equals("flip")) {
          run.stored.compute(
              step.net, (net, pair) -> PlainCells.take('1', PlainCells.not(pair.charAt(0)), pair));
          run.settle();
        }
      }
      for (int column = 0; starts && column < Chip.INPUTS.size(); column++) {
        run.ports.put(Chip.INPUTS.get(column), chip.vectors().get(cycle).charAt(column));
      }
      run.settle();
      if ((time + grid) % chip.period() == 0) {
        lines.add(cycle + " " + text(run.values, chip.outputs()));
      }
    }
    return lines;
  }

  private static String text(Map<String, Character> from, List<String> nets) {
    return nets.stream().map(net -> "" + from.getOrDefault(net, 'x')).collect(Collectors.joining());
  }

  private void settle() {
    Map<String, String> start;
    int waves = 0;
    do {
      start = new HashMap<>(stored);
      seen = start;
      takeEdges();
      Map<String, String> last;
      do {
        last = new HashMap<>(stored);
        follow();
      } while (!stored.equals(last) && ++waves < 1000);
    } while (!stored.equals(start) && ++waves < 1000);
  }

  private Map<String, Character> logic(Map<String, String> ofFlipFlops) {
    Map<String, Character> nets = new HashMap<>(ports);
    nets.putAll(forced);
    for (Chip.Part part : chip.parts()) {
      String pair = (part.isFlipFlop() ? ofFlipFlops : stored).get(part.name());
      String outputs = PlainCells.outputs(part.type(), text(nets, part.pins()), pair);
      IntStream.range(0, part.outputs().size())
          .forEach(i -> nets.putIfAbsent(part.outputs().get(i), outputs.charAt(i)));
    }
    return nets;
  }

  private char level(Chip.Part part, Map<String, Character> clockSide) {
    return PlainCells.level(
        part.type(), clockSide.getOrDefault(part.pins().get(0), 'x'), levels.get(part.name()));
  }

  private void takeEdges() {
    Map<String, Character> clockSide = logic(seen);
    for (Chip.Part part : chip.parts()) {
      char level = level(part, clockSide);
      char edge = PlainCells.edge(levels.put(part.name(), level), level);
      if (part.isFlipFlop() && edge != '0') {
        String pins = text(values, part.pins());
        stored.compute(
            part.name(),
            (name, pair) -> PlainCells.reset(pins, PlainCells.take(edge, pins.charAt(1), pair)));
      }
    }
  }

  private void follow() {
    values = logic(stored);
    Map<String, Character> clockSide = logic(seen);
    for (Chip.Part part : chip.parts()) {
      String pins = text(values, part.pins());
      char open = part.isFlipFlop() ? '0' : level(part, clockSide);
      if (part.stores()) {
        stored.compute(
            part.name(),
            (name, pair) -> PlainCells.reset(pins, PlainCells.take(open, pins.charAt(1), pair)));
      }
    }
  }
}
