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
import org.gatewarp.netlist.text.internal.Globs;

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

  private static final Set<String> HARMLESS_IN_MODELS =
      Set.of("specify", "specparam", "initial", "supply0", "supply1", "wire", "reg", "output");

  final Survey survey;
  final boolean annotated;
  final Wishes wishes;
  final List<Definition> roots;

  /** The statements and models that the reader of netlists has turned down. */
  private final Set<Object> refused = new HashSet<>();

  private final Map<Definition, Share> shares = new HashMap<>();
  private final Map<Definition, Boolean> takeable = new HashMap<>();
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
    takeable.clear();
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
    Share share = wanted && canHaveCore(module) ? share(module) : null;
    boolean chosen =
        share != null && ((named || fewest == 0) ? size(share) > 0 : isWorthIt(share, fewest));
    if (share != null && chosen) {
      cores.computeIfAbsent(module, unused -> new Core(share, this));
    }
    module
        .typesIn(statement -> !chosen || !requireNonNull(share).taken.contains(statement))
        .forEach(
            type ->
                visit(
                    type,
                    named ? 0 : chosen ? Math.min(fewest, FEWEST_WITHIN) : fewest,
                    cores,
                    seen));
  }

  /** A core is compiled once, and so with its parameters' defaults. */
  private boolean canHaveCore(Definition module) {
    return module.isRegular()
        && !module.port(0).isEmpty()
        && !refused.contains(module)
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
      share = new Share(module, this);
      shares.put(module, share);
    }
    return share;
  }

  boolean isModel(Definition module) {
    return models.computeIfAbsent(module, survey::isModel);
  }

  /** Returns the names in a module that a path reaches or that the user wants shown. */
  Set<String> reached(Definition module) {
    Set<String> names = survey.reached(module);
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

  /** Whether a core can hold an instance of a module. */
  boolean canTake(Definition module) {
    // It is entered first, in case it contains itself.
    if (takeable.putIfAbsent(module, false) == null) {
      takeable.put(
          module,
          !refused.contains(module)
              && !wishes.leave.contains(module.name)
              && !survey.ambiguous.contains(module.name)
              && (module.isPrimitive
                  || (isModel(module) ? isPlainModel(module) : share(module).isWhole())));
    }
    return requireNonNull(takeable.get(module));
  }

  /** Whether a model only ever drives its outputs, and never lets go of them. */
  private boolean isPlainModel(Definition model) {
    boolean plain = model.isRegular();
    for (Statement statement : model.statements()) {
      Definition type = statement.type;
      if (statement.sort == Statement.Sort.OTHER) {
        plain &= isHarmless(statement);
      } else {
        plain &=
            (type == null || canTake(type))
                && statement.uses.stream()
                    .noneMatch(use -> use.drives() && model.direction(use.name()).startsWith("in"));
      }
      if (statement.sort == Statement.Sort.PULL || (type != null && isWeak(type))) {
        weak.add(model);
      }
    }
    return plain;
  }

  private boolean isHarmless(Statement statement) {
    Source source = survey.source;
    return HARMLESS_IN_MODELS.contains(source.word(statement.from))
        && (source.is(statement.from, "specify")
            || !source
                .line(statement.from, statement.to)
                .matches("(?s).*([#$.]|'\\w+[zZ?]|\\((supply|strong|pull|weak|highz)).*"));
  }

  /** Whether a model may drive with less than full strength, as a tie cell does. */
  boolean isWeak(Definition model) {
    return weak.contains(model);
  }

  boolean readsBack(Definition module, String port) {
    return !isModel(module) && share(module).readBack.contains(port);
  }

  boolean isRefused(Statement statement) {
    return refused.contains(statement);
  }

  /** Leaves a statement or a module to Icarus from now on, and says whether that is news. */
  boolean refuse(Object part) {
    return refused.add(part);
  }
}
