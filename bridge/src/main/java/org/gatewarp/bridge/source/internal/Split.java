package org.gatewarp.bridge.source.internal;

import static java.util.Objects.requireNonNull;

import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.text.internal.Globs;
import org.jspecify.annotations.Nullable;

/**
 * Decides which modules get a {@link Core}. Leaving a statement to Icarus is always right, so all
 * that is in doubt is left.
 *
 * <p>From the roots down, a module with enough to take gets a core. A module that Icarus needs
 * nothing of becomes a part of the core above it. Any other is an instance that stays, and may get
 * a core of its own.
 */
public final class Split {
  /** Below so many cells, starting Java costs more than it saves in all but the longest runs. */
  public static final int FEWEST_CELLS = 200;

  /** The same for a module within one that has a core, where Java is there already. */
  private static final int FEWEST_WITHIN = 16;

  /** As the reader of netlists has it. */
  private static final int DEEPEST = 200;

  private static final Set<String> HARMLESS_IN_MODELS =
      Set.of("specify", "specparam", "initial", "supply0", "supply1", "wire", "reg", "output");

  final Survey survey;
  public final boolean annotated;
  final Wishes wishes;
  final List<Definition> roots;

  /** The statements and models that the reader of netlists has turned down, with its reasons. */
  private final Map<Object, String> refused = new HashMap<>();

  /** How each module would be shared as a part of a core, and as a core's top. */
  private final Map<Definition, Share> shares = new HashMap<>();

  private final Map<Definition, Share> tops = new HashMap<>();
  private final Map<Definition, String> obstacles = new HashMap<>();
  private final Set<Definition> floating = new HashSet<>();
  private int depth;
  private final Map<Definition, Boolean> models = new HashMap<>();
  private final Map<Definition, Long> sizes = new HashMap<>();
  private final Set<Definition> weak = new HashSet<>();
  private final Set<String> shown = new HashSet<>();

  /**
   * What the user has asked for.
   *
   * @param roots Icarus's top modules, if any are named
   * @param libraries the files whose modules count only where they are placed
   * @param take the modules to take however small; if there are any, no others are
   * @param leave the modules to leave whole
   * @param show patterns of nets that must stay real
   * @param mentioned the words of a testbench that is not in Verilog
   * @param annotated whether the design will have delays from SDF
   * @param timescale that of a module which has none, as in {@code 1s/1s}
   */
  public record Wishes(
      List<String> roots,
      Set<String> libraries,
      List<String> take,
      List<String> leave,
      List<String> show,
      Set<String> mentioned,
      boolean annotated,
      String timescale) {}

  public Split(Survey survey, Wishes wishes) {
    this.survey = survey;
    this.wishes = wishes;
    annotated = wishes.annotated;
    roots = survey.roots(wishes.roots, wishes.libraries::contains);
  }

  /** Returns the cores, outermost first, as they are after all refusals so far. */
  public List<Core> cores() {
    shares.clear();
    tops.clear();
    obstacles.clear();
    sizes.clear();
    Map<Definition, Core> cores = new LinkedHashMap<>();
    Set<List<Object>> seen = new HashSet<>();
    roots.forEach(
        root -> visit(root, wishes.take.isEmpty() ? FEWEST_CELLS : Long.MAX_VALUE, cores, seen));
    return List.copyOf(cores.values());
  }

  /**
   * {@code fewest} is how many cells are worth a core here. Within a module that the user has
   * named, any are.
   */
  private void visit(
      Definition module, long fewest, Map<Definition, Core> cores, Set<List<Object>> seen) {
    if (module.isPrimitive
        || wishes.leave.contains(module.name)
        || !seen.add(List.of(module, fewest))) {
      return;
    }
    boolean named = wishes.take.contains(module.name);
    boolean wanted = named || (!isModel(module) && fewest < Long.MAX_VALUE);
    Share share = wanted && canHaveCore(module) ? asTop(module) : null;
    boolean chosen =
        share != null && ((named || fewest == 0) ? size(share) > 0 : isWorthIt(share, fewest));
    if (share != null && chosen) {
      cores.computeIfAbsent(module, unused -> new Core(share, this));
    }
    // With SDF, a cell that stays in Icarus loses its timing.
    long within =
        named || (chosen && annotated) ? 0 : chosen ? Math.min(fewest, FEWEST_WITHIN) : fewest;
    enter(module);
    module
        .typesIn(statement -> !chosen || !requireNonNull(share).taken.contains(statement))
        .forEach(type -> visit(type, within, cores, seen));
    depth--;
  }

  private void enter(Definition module) {
    if (++depth > DEEPEST) {
      throw new InputException(
          survey.source.place(module.from)
              + ": modules are nested deeper than the limit of "
              + DEEPEST);
    }
  }

  /** Returns how a module is shared as a core's top, if it has been tried as one. */
  @Nullable Share triedAsTop(Definition module) {
    return tops.get(module);
  }

  private Share asTop(Definition module) {
    return tops.computeIfAbsent(module, unused -> new Share(module, this, true));
  }

  /** A core is compiled once, and so with its parameters' defaults. */
  private boolean canHaveCore(Definition module) {
    return module.isRegular()
        && !module.port(0).isEmpty()
        && !refused.containsKey(module)
        && !survey.ambiguous.contains(module.name)
        && (module.parameters.isEmpty()
            || (!roots.contains(module)
                && survey.placements(module).stream().noneMatch(instance -> instance.hasHash)
                && Collections.disjoint(survey.reached(module), module.parameters)));
  }

  /**
   * A wrapper keeps its instance, where cocotb may look. Code that is yet to be synthesized keeps
   * all.
   */
  private boolean isWorthIt(Share share, long fewest) {
    List<Statement> placed =
        share.taken.stream()
            .filter(
                each -> each.sort == Statement.Sort.INSTANCE || each.sort == Statement.Sort.GATE)
            .toList();
    return placed.size() > 1 && placed.stream().mapToLong(this::size).sum() >= fewest;
  }

  /** Returns how many cells and gates the taken statements are. */
  long size(Share share) {
    return share.taken.stream().mapToLong(this::size).sum();
  }

  private long size(Statement statement) {
    Definition type = statement.type;
    int count = Math.max(1, statement.instances.size());
    if (type == null || isModel(type)) {
      return statement.uses.stream().anyMatch(Statement.Use::drives)
              && (type != null || statement.computes())
          ? count
          : 0;
    }
    if (!sizes.containsKey(type)) {
      sizes.put(type, Math.min(Integer.MAX_VALUE, size(share(type))));
    }
    return count * requireNonNull(sizes.get(type));
  }

  Share share(Definition module) {
    Share share = shares.get(module);
    if (share == null) {
      share = new Share(module, this, false);
      shares.put(module, share);
    }
    return share;
  }

  boolean isModel(Definition module) {
    return models.computeIfAbsent(module, survey::isModel);
  }

  /** Returns the names in a module that the user wants shown. */
  Set<String> shown(Definition module) {
    Set<String> names = new HashSet<>();
    for (String pattern : wishes.show) {
      Predicate<String> whole = Globs.matcher(List.of(pattern));
      String[] levels = pattern.split("[./]", -1);
      boolean here =
          levels.length > 1
              && survey.aliases(module).stream()
                  .anyMatch(Globs.matcher(List.of(levels[levels.length - 2])));
      Predicate<String> matches =
          here ? whole.or(Globs.matcher(List.of(levels[levels.length - 1]))) : whole;
      module.statements().stream()
          .flatMap(each -> each.uses.stream())
          .map(Statement.Use::name)
          .filter(matches)
          .forEach(
              name -> {
                names.add(name);
                shown.add(pattern);
              });
    }
    return names;
  }

  /**
   * Returns the nets whose last name a testbench mentions, if it mentions an instance of their
   * module too.
   */
  Set<String> peeked(Definition module) {
    if (survey.placements(module).stream()
            .allMatch(each -> Collections.disjoint(each.instances, wishes.mentioned))
        && !roots.contains(module)) {
      return Set.of();
    }
    return module.nets().keySet().stream()
        .filter(net -> module.direction(net).isEmpty() && wishes.mentioned.contains(lastName(net)))
        .collect(Collectors.toSet());
  }

  private static String lastName(String net) {
    String last = net.substring(net.lastIndexOf('.') + 1);
    return last.contains("[") ? last.substring(0, last.indexOf('[')) : last;
  }

  /** Returns the patterns that match no net of a module that has been looked at. */
  public List<String> unshown() {
    return wishes.show.stream().filter(pattern -> !shown.contains(pattern)).toList();
  }

  /** Says why a core cannot hold an instance of a module, or returns "". */
  String obstacle(Definition module) {
    // It is entered first, in case it contains itself.
    if (obstacles.putIfAbsent(module, module.name + " contains itself") == null) {
      enter(module);
      obstacles.put(module, findObstacle(module));
      depth--;
    }
    return requireNonNull(obstacles.get(module));
  }

  private String findObstacle(Definition module) {
    if (refused.containsKey(module)) {
      return refusal(module);
    }
    if (wishes.leave.contains(module.name)) {
      return "--black-box names " + module.name;
    }
    if (survey.ambiguous.contains(module.name)) {
      return module.name + " is defined twice";
    }
    if (module.isPrimitive) {
      return "";
    }
    return isModel(module)
        ? obstacleInModel(module)
        : share(module).isWhole() ? "" : "Icarus needs a part of " + module.name;
  }

  /**
   * A model must only ever drive its outputs. It may let go of them only if it has delays to gain.
   */
  private String obstacleInModel(Definition model) {
    if (!model.isRegular()) {
      return describe(model, model.from);
    }
    for (Statement statement : model.statements()) {
      Definition type = statement.type;
      String inner = type == null ? "" : obstacle(type);
      if (!inner.isEmpty()) {
        return inner;
      }
      if (statement.sort == Statement.Sort.OTHER
          ? !isHarmless(statement)
          : (statement.floats() && !annotated)
              || statement.uses.stream()
                  .anyMatch(use -> use.drives() && model.direction(use.name()).startsWith("in"))) {
        return describe(model, statement.from);
      }
      if (statement.sort == Statement.Sort.PULL || (type != null && isWeak(type))) {
        weak.add(model);
      }
      if (statement.floats() || floating.contains(type)) {
        floating.add(model);
      }
    }
    return "";
  }

  private String describe(Definition model, int token) {
    return "the model of "
        + model.name
        + " has "
        + Diagnostic.quote(survey.source.word(token))
        + " at "
        + survey.source.place(token);
  }

  private boolean isHarmless(Statement statement) {
    Source source = survey.source;
    return HARMLESS_IN_MODELS.contains(source.word(statement.from))
        && (source.is(statement.from, "specify")
            || !(statement.drivesZ()
                || source
                    .line(statement.from, statement.to)
                    .matches("(?s).*([#$.]|\\((supply|strong|pull|weak|highz)).*")));
  }

  /** Whether a model may drive with less than full strength, as a tie cell does. */
  boolean isWeak(Definition model) {
    return weak.contains(model);
  }

  /** Whether an output of a module that can be taken may be z. */
  boolean floats(Definition module, String port) {
    return isModel(module) ? floating.contains(module) : share(module).floating.contains(port);
  }

  boolean readsBack(Definition module, String port) {
    return !isModel(module) && share(module).readBack.contains(port);
  }

  /** Says why the reader has turned a statement or a module down, or returns "". */
  String refusal(Object part) {
    return refused.isEmpty() ? "" : refused.getOrDefault(part, "");
  }

  /** Leaves a statement or a module to Icarus from now on. */
  void refuse(Object part, String cause) {
    String name = part instanceof Definition module ? module.name + " at " : "";
    int token = part instanceof Definition module ? module.from : ((Statement) part).from;
    refused.putIfAbsent(part, name + survey.source.place(token) + " cannot be read: " + cause);
  }
}
