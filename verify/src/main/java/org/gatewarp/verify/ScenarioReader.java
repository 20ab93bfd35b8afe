package org.gatewarp.verify;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.Stimulus;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.text.internal.Words;
import org.gatewarp.simulator.version.Intervention;

/** Reads scenario files. */
final class ScenarioReader {
  /** A name becomes a file's, so it can hold no separator and cannot be "..". */
  private static final Pattern NAME =
      Pattern.compile("[\\p{L}\\p{N}_][\\p{L}\\p{N}_.+=@\\[\\]-]{0,99}");

  private static final String ACTIONS =
      "an action is force NET 0|1|x, release NET, flip FLIPFLOP or vectors FILE";

  private final Path file;
  private final Netlist netlist;
  private final Map<String, Scenario> scenarios = new LinkedHashMap<>();

  private ScenarioReader(Path file, Netlist netlist) {
    this.file = file;
    this.netlist = netlist;
  }

  static List<Scenario> read(Path file, Netlist netlist) {
    ScenarioReader reader = new ScenarioReader(file, netlist);
    Words.forEachLine(file, "scenarios", reader::readLine);
    reader
        .scenarios
        .values()
        .forEach(scenario -> scenario.steps().sort(Comparator.comparingLong(Scenario.Step::cycle)));
    return List.copyOf(reader.scenarios.values());
  }

  private void readLine(Words words) {
    if (!NAME.matcher(words.get(0)).matches()) {
      throw words.error(
          0,
          "a scenario's name must be usable as a file's",
          "use letters, digits, '_', '-' and, after the first, '.'");
    }
    if (!words.get(1).matches("\\d{1,17}")) {
      throw words.error(1, "expected the number of a cycle", "a line is NAME CYCLE ACTION");
    }
    long cycle = Long.parseLong(words.get(1));
    Scenario scenario =
        scenarios.computeIfAbsent(
            words.get(0), name -> new Scenario(name, new ArrayList<>(), new TreeMap<>()));
    String action = words.get(2).toLowerCase(Locale.ROOT);
    if (action.equals("vectors") && words.size() > 3) {
      scenario.stimuli().put(cycle, Stimulus.file(vectorFile(words)));
    } else {
      scenario.steps().add(step(words, cycle, action));
    }
  }

  private Scenario.Step step(Words words, long cycle, String action) {
    if (!action.matches("force|release|flip") || words.size() != (action.equals("force") ? 5 : 4)) {
      throw words.error(2, "this is not an action", ACTIONS);
    }
    int net = words.net(3, words.get(3), netlist);
    if (action.equals("flip") && !Intervention.canFlip(netlist, net)) {
      throw words.error(3, Diagnostic.quote(words.get(3)) + " is not a flip-flop", "");
    }
    if (action.equals("force") && !words.get(4).matches("[01xX]")) {
      throw words.error(4, "expected 0, 1 or x", "");
    }
    return new Scenario.Step(
        cycle,
        switch (action) {
          case "flip" -> Intervention.Action.FLIP;
          case "release" -> Intervention.Action.RELEASE;
          default -> Intervention.Action.force(Logic.parse(words.get(4).charAt(0)));
        },
        net);
  }

  /** A file is looked for beside the scenarios, and then in the working folder. */
  private Path vectorFile(Words words) {
    String name = words.from(3).replaceFirst("^\"(.*)\"$", "$1");
    return Stream.of(file.resolveSibling(name), Path.of(name))
        .filter(Files::exists)
        .findFirst()
        .orElseThrow(() -> words.error(3, "there is no file " + Diagnostic.quote(name), ""));
  }
}
