package org.gatewarp.cli;

import static java.util.Objects.requireNonNull;

import java.io.File;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.Stack;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.gatewarp.study.Point;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;

/** A study's command line: run options, of which each comma list is an axis. */
final class Grid {
  /** The name of the mixin that holds the options of what is run. */
  static final String WORKLOAD = "workload";

  /** The commas of these belong to one value. */
  private static final Set<String> LISTS =
      Set.of("--hosts", "--clock", "--hold", "--weight", ClassPath.OPTION);

  /** Each value of these is {@code NAME=VALUE}, and counts as an option {@code --option:NAME}. */
  private static final Set<String> NAMED = Set.of("--param", "--scheduler-param");

  private static final int MOST_POINTS = 100_000;

  private final List<String> subject;

  /** Each option that was given, with the values that it was given. */
  private final Map<String, List<String>> given = new LinkedHashMap<>();

  private final Map<String, List<String>> axes = new LinkedHashMap<>();
  private final Map<Point, Set<String>> dropped = new LinkedHashMap<>();

  /** Lets picocli check a study's command line by leaving it the first value of each list. */
  static final class Splitter implements CommandLine.IParameterPreprocessor {
    @Override
    @SuppressWarnings("JdkObsolete")
    public boolean preprocess(
        Stack<String> words,
        CommandSpec command,
        CommandLine.Model.@Nullable ArgSpec unused,
        Map<String, Object> info) {
      CommandSpec run = requireNonNull(command.mixins().get(WORKLOAD));
      Map<String, List<String>> lists = ((StudyCommand) command.userObject()).lists;
      for (int i = words.size() - 1; i >= 0; i--) {
        String[] pair = words.get(i).split("=", 2);
        CommandLine.Model.OptionSpec option =
            pair[0].startsWith("--") ? run.findOption(pair[0]) : null;
        int at = pair.length == 2 ? i : i - 1;
        if (option != null && at >= 0 && !LISTS.contains(pair[0])) {
          String value = pair.length == 2 ? pair[1] : words.get(at);
          if (value.contains(",") && !new File(value).exists()) {
            String name = NAMED.contains(pair[0]) ? value.substring(0, value.indexOf('=') + 1) : "";
            List<String> values =
                Arrays.stream(value.substring(name.length()).split(",", -1)).distinct().toList();
            lists.put(keyOf(pair[0], value), values);
            words.set(at, (at == i ? pair[0] + "=" : "") + name + values.get(0));
          }
        }
      }
      return false;
    }
  }

  /** Takes the run options that a command was given, and the lists that were among them. */
  Grid(CommandSpec command, Map<String, List<String>> lists) {
    CommandSpec run = requireNonNull(command.mixins().get(WORKLOAD));
    subject =
        run.positionalParameters().stream()
            .flatMap(word -> word.originalStringValues().stream())
            .toList();
    for (CommandLine.Model.OptionSpec option : run.options()) {
      for (String value : option.originalStringValues()) {
        given
            .computeIfAbsent(keyOf(option.longestName(), value), unused -> new ArrayList<>())
            .add(value);
      }
    }
    lists.forEach((option, values) -> axes.put(option.substring(2), values));
  }

  private static String keyOf(String option, String value) {
    return NAMED.contains(option) ? option + ":" + value.split("=", 2)[0] : option;
  }

  /** Returns the option that an axis varies. */
  static String optionOf(String axis) {
    return "--" + axis.split(":", 2)[0];
  }

  /** Returns the axes, which are named without dashes. */
  Map<String, List<String>> axes() {
    return axes;
  }

  boolean has(String option) {
    return given.containsKey(option);
  }

  /** Adds an axis, unless its option was given. */
  void addAxis(String name, String... values) {
    if (given.putIfAbsent("--" + name, List.of(values[0])) == null) {
      axes.put(name, List.of(values));
    }
  }

  /**
   * Returns the distinct points. Each goes without the options that have no effect there.
   *
   * @param strict whether an option that has no effect anywhere is an error
   */
  List<Point> points(boolean strict) {
    Usage.reject(
        axes.values().stream().mapToDouble(List::size).reduce(1, (a, b) -> a * b) > MOST_POINTS,
        "the grid has more than " + MOST_POINTS + " points");
    Map<String, IneffectiveOptionException> neverUsed = null;
    for (Point point : Point.grid(axes)) {
      Map<String, IneffectiveOptionException> unused = ineffective(point);
      Map<String, String> values = new LinkedHashMap<>(point.values());
      values.keySet().removeIf(axis -> unused.containsKey(optionOf(axis)));
      dropped.putIfAbsent(new Point(values), Set.copyOf(unused.keySet()));
      neverUsed = neverUsed == null ? unused : neverUsed;
      neverUsed.keySet().retainAll(unused.keySet());
    }
    if (strict && neverUsed != null && !neverUsed.isEmpty()) {
      throw neverUsed.values().iterator().next();
    }
    return List.copyOf(dropped.keySet());
  }

  private Map<String, IneffectiveOptionException> ineffective(Point point) {
    Map<String, IneffectiveOptionException> unused = new HashMap<>();
    while (true) {
      try {
        workload(point, option -> !unused.containsKey(option)).check();
        return unused;
      } catch (IneffectiveOptionException e) {
        if (unused.put(e.option(), e) != null) {
          throw e;
        }
      }
    }
  }

  /** Returns a point's options, those that are the same everywhere included, if they are wanted. */
  List<String> options(Point point, Predicate<String> wanted) {
    List<String> words = new ArrayList<>();
    given.forEach(
        (key, values) -> {
          String option = optionOf(key.substring(2));
          String name = key.equals(option) ? "" : key.substring(option.length() + 1) + "=";
          if (wanted.test(option) && !dropped.getOrDefault(point, Set.of()).contains(option)) {
            String own = point.values().get(key.substring(2));
            (own == null ? values : List.of(name + own))
                .forEach(value -> words.addAll(List.of(option, value)));
          }
        });
    return words;
  }

  Workload workload(Point point, Predicate<String> wanted) {
    return Workload.parse(withSubject(options(point, wanted)));
  }

  List<String> withSubject(List<String> options) {
    return Stream.concat(subject.stream(), options.stream()).toList();
  }
}
