package org.gatewarp.bridge.source.internal;

import static java.util.Objects.requireNonNull;

import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * The text that Icarus compiles: the source without what the cores hold, and with their wiring.
 * Every line keeps its number and every directive its place, so Icarus's messages and time scales
 * stay.
 */
public final class Remainder {
  private static final Pattern PRECISION = Pattern.compile("/\\s*(\\d+)\\s*(\\w+)");
  private static final List<String> UNITS = List.of("fs", "ps", "ns", "us", "ms", "s");

  /** Where {@code $sdf_annotate} has its choice of min, typ and max. */
  private static final int CORNER_ARGUMENT = 4;

  private final Split split;
  private final Survey survey;
  private final Source source;
  private final Map<Core, String> wiring;
  private final Set<Definition> kept;

  /** By the character at which each starts. */
  private final TreeMap<Integer, Edit> edits = new TreeMap<>();

  /** Text that replaces the characters up to an end. */
  private record Edit(int end, String text) {}

  /** Takes each core with the statements that connect it, on one line. */
  public Remainder(Split split, Map<Core, String> wiring) {
    this.split = split;
    this.wiring = wiring;
    survey = split.survey;
    source = survey.source;
    Map<Definition, Share> shares = new HashMap<>();
    wiring.keySet().forEach(core -> shares.put(core.share.module, core.share));
    kept =
        Survey.below(
            split.roots,
            (module, statement) ->
                !shares.containsKey(module) || !shares.get(module).taken.contains(statement));
  }

  /** Returns all the sources. {@code annotates} says whether calls of {@code $sdf_annotate} act. */
  public String ofAll(boolean annotates) {
    Set<Definition> used = Survey.below(split.roots, (module, statement) -> true);
    List<Definition> dropped =
        survey.definitions.values().stream()
            .filter(
                each ->
                    !each.isPrimitive
                        && !kept.contains(each)
                        && !survey.ambiguous.contains(each.name)
                        && (used.contains(each) || each.isCell))
            .toList();
    boolean allAreRoots = split.wishes.roots().isEmpty();
    if (annotates) {
      survey.annotations.forEach(this::intercept);
    }
    survey.dumpFiles.forEach(this::overhear);
    return edited(
        dropped,
        each ->
            used.contains(each)
                || (allAreRoots && !split.wishes.libraries().contains(each.setting.file())));
  }

  /**
   * Returns the first root alone, to stand in for its netlist. The library's cells that it still
   * needs get other names, as the user may compile the library too.
   *
   * @param boxes hears of the behavioural modules that the user must compile with it
   */
  public String ofRoot(Consumer<String> boxes) {
    Set<Definition> own =
        Survey.below(
            split.roots,
            (module, statement) ->
                !isBox(module)
                    && wiring.keySet().stream()
                        .noneMatch(core -> core.share.taken.contains(statement)));
    own.stream().filter(this::isBox).forEach(box -> boxes.accept(box.name));
    own.removeIf(this::isBox);
    for (Definition module : own) {
      rename(module, module.from + 1);
      module.statements().stream()
          .flatMap(each -> module.instancesIn(each).stream())
          .filter(instance -> own.contains(instance.type))
          .forEach(instance -> rename(requireNonNull(instance.type), instance.from));
    }
    return edited(
        survey.definitions.values().stream().filter(each -> !own.contains(each)).toList(),
        each -> true);
  }

  private boolean isFromLibrary(Definition module) {
    return split.wishes.libraries().contains(module.setting.file())
        && !split.roots.contains(module);
  }

  private boolean isBox(Definition module) {
    return split.wishes.leave().contains(module.name)
        || (isFromLibrary(module)
            && wiring.keySet().stream().noneMatch(core -> core.share.module.equals(module))
            && Survey.below(List.of(module), (each, statement) -> true).stream()
                .anyMatch(this::isBehavioural));
  }

  private boolean isBehavioural(Definition module) {
    return !module.isPrimitive
        && (module.nets().values().stream().anyMatch(net -> net.opaque)
            || module.statements().stream()
                .anyMatch(
                    each -> source.word(each.from).matches("integer|real|function|task|generate")));
  }

  private void rename(Definition module, int token) {
    if (isFromLibrary(module)) {
      edits.put(
          source.start(token),
          new Edit(source.end(token), Source.escaped(split.roots.get(0).name + "$" + module.name)));
    }
  }

  /** Has the bridge see the file first, and hand Icarus what is not about the cores. */
  private void intercept(int call) {
    List<String> arguments = source.items(call + 1);
    IntFunction<String> argument = place -> place < arguments.size() ? arguments.get(place) : "";
    String scope = argument.apply(1);
    String corner = argument.apply(CORNER_ARGUMENT);
    insert(source.end(call + 1), "$gatewarp_sdf(");
    insert(
        source.start(source.endOfItem(call + 2)),
        ", "
            + (corner.isEmpty() ? "\"TOOL_CONTROL\"" : corner)
            + (scope.isEmpty() ? "" : ", " + scope)
            + ")");
  }

  /** Has the bridge told of the name that a call of {@code $dumpfile} gives. */
  private void overhear(int call) {
    int close = source.endOfItem(call + 2);
    if (close > call + 2 && source.first(close) == ')' && source.first(close + 1) == ';') {
      insert(source.start(call), "begin $gatewarp_dump(" + source.line(call + 2, close) + "); ");
      insert(source.end(close + 1), " end ");
    }
  }

  private void insert(int at, String text) {
    edits.merge(at, new Edit(at, text), (old, added) -> new Edit(old.end, added.text + old.text));
  }

  /** Replaces the tokens up to an end, with any attributes before them. */
  private void replace(int from, int to, String text) {
    edits.subMap(source.end(from - 1), source.end(to - 1)).clear();
    edits.put(source.end(from - 1), new Edit(source.end(to - 1), text));
  }

  /**
   * Icarus counts time in the finest precision of all the modules that it places, so one stands in
   * for those that go.
   */
  private String edited(List<Definition> dropped, Predicate<Definition> setsPrecision) {
    Definition finest =
        dropped.stream()
            .filter(setsPrecision)
            .min(Comparator.comparingInt(Remainder::precision))
            .orElse(null);
    String standIn = Source.escaped("gatewarp$precision$" + split.roots.get(0).name);
    dropped.forEach(
        each ->
            replace(
                each.from,
                each.last + 1,
                each.equals(finest) ? "module " + standIn + "; endmodule" : ""));
    wiring.forEach(this::hollow);
    if (finest != null) {
      Definition host =
          wiring.isEmpty() ? split.roots.get(0) : wiring.keySet().iterator().next().share.module;
      insert(source.start(host.last), " " + standIn + " gatewarp$precision(); ");
    }
    StringBuilder text = new StringBuilder();
    int at = 0;
    for (Map.Entry<Integer, Edit> edit : edits.entrySet()) {
      text.append(source.text, at, edit.getKey());
      at = edit.getValue().end;
      source.appendBlank(edit.getKey(), at, text);
      text.append(edit.getValue().text);
    }
    return text.append(source.text, at, source.text.length()).toString();
  }

  /**
   * Whether the wiring's {@code #0} is all that makes Icarus warn of delays without a time scale.
   */
  public boolean addsOnlyUnscaledDelay() {
    return kept.stream()
        .filter(each -> each.setting.timescale().isEmpty())
        .flatMapToInt(each -> IntStream.range(each.body, each.last))
        .noneMatch(token -> source.first(token) == '#' && source.first(token + 2) != '.');
  }

  private static int precision(Definition module) {
    Matcher found = PRECISION.matcher(module.setting.timescale());
    return found.find()
        ? 3 * UNITS.indexOf(found.group(2)) + found.group(1).length()
        : Integer.MAX_VALUE;
  }

  private void hollow(Core core, String wires) {
    Definition module = core.share.module;
    for (Statement statement : module.statements()) {
      if (core.share.taken.contains(statement)) {
        View view = core.share.views.get(statement);
        replace(statement.from, statement.to, view == null ? "" : view.text(""));
      } else if (statement.sort == Statement.Sort.DECLARATION) {
        // A net that nothing drives any more must not be there to be read.
        List<String> real =
            statement.uses.stream()
                .filter(use -> core.share.real.contains(use.name()))
                .map(use -> source.line(use.token(), use.token() + 1))
                .toList();
        if (real.size() < statement.uses.size()) {
          replace(
              statement.from,
              statement.to,
              real.isEmpty()
                  ? ""
                  : source.line(statement.from, statement.uses.get(0).token())
                      + String.join(", ", real)
                      + ";");
        }
      }
    }
    core.implicitNets()
        .forEach(
            net ->
                insert(
                    source.end(module.body - 1),
                    "wire " + core.range(net) + Source.escaped(net) + "; "));
    insert(source.start(module.last), " " + wires + " ");
  }
}
