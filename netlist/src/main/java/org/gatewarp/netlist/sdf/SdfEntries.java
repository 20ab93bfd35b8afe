package org.gatewarp.netlist.sdf;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.ToLongFunction;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.gatewarp.netlist.cell.Arc;
import org.gatewarp.netlist.circuit.internal.Bus;
import org.gatewarp.netlist.design.Design;
import org.gatewarp.netlist.design.internal.WireDelays;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Location;
import org.gatewarp.netlist.diagnostic.Omissions;
import org.gatewarp.netlist.diagnostic.Spelling;
import org.gatewarp.netlist.library.internal.LibraryCell;
import org.gatewarp.netlist.library.internal.Specified;
import org.gatewarp.netlist.library.internal.Supplies;
import org.gatewarp.netlist.text.internal.SdfFile;
import org.jspecify.annotations.Nullable;

/** Finds the instances and pins of a design that each entry of an SDF file is about. */
final class SdfEntries {
  static final String UNSUPPORTED = "SDF entries are not supported";
  private static final String NOT_FOUND =
      "SDF entries name something that the netlist does not have";

  private enum Sort {
    PATH,
    WIRE,
    CHECK;

    String plural() {
      return name().toLowerCase(Locale.ROOT) + "s";
    }
  }

  private static final int WIDEST_PIN = 1 << 10;
  private static final String OUTSIDE = " ";
  private static final Pattern RANGE = Pattern.compile("(.+)\\[(\\d{1,5}):(\\d{1,5})]");

  private final Design design;
  final Omissions omissions;
  private final WireDelays wires;
  private final CellAnnotator annotator;

  /** Where the first part of each cell is among the instances. */
  private final Map<String, Integer> places;

  private int following;

  private final Map<String, List<Design.Instance>> byType = new HashMap<>();

  /**
   * The file at hand, the instance that it is applied to, and those that it must be read again for.
   */
  private SdfFile file = new SdfFile(Path.of(""), "", "");

  private String prefix = "";
  private final Set<String> blocks = new LinkedHashSet<>();
  private boolean coversTop;

  /** Where the entry at hand ends, and how many entries of each sort there were and did not fit. */
  @Nullable Location place;

  private long paths;
  private long wireEntries;
  private long checks;
  private final Map<Sort, Long> missed = new HashMap<>();
  final List<String> repeats = new ArrayList<>();

  private String path = "";
  private List<Design.Instance> current = List.of();
  private boolean increment;

  SdfEntries(Design design, Omissions omissions) {
    this.design = design;
    this.omissions = omissions;
    wires = design.wires();
    annotator = new CellAnnotator(omissions, design.isAsReleased());
    places = new HashMap<>(2 * design.instances().size());
    for (int place = 0; place < design.instances().size(); place++) {
      places.putIfAbsent(design.instances().get(place).name(), place);
      annotator.start(design.instances().get(place));
    }
  }

  static String join(String outer, String inner) {
    return outer.isEmpty() || inner.isEmpty()
        ? (outer.isEmpty() ? inner : outer)
        : outer + "/" + inner;
  }

  /** Starts on a file. */
  void aim(SdfFile next) {
    file = next;
    String instance = Objects.requireNonNullElse(next.instance(), "");
    prefix = design.modules().containsKey(instance) ? instance : instance.replace('.', '/');
    if (!design.modules().containsKey(prefix) && !isElsewhere("")) {
      throw new InputException(
          new Diagnostic(
              null,
              "there is no instance "
                  + Diagnostic.quote(instance)
                  + " of a module for "
                  + next.file(),
              Spelling.hint(instance, design.modules().keySet().stream())));
    }
  }

  /** Takes the module that the file is for. */
  void describes(String module) {
    if (file.instance() == null) {
      design
          .modules()
          .forEach(
              (instance, type) -> {
                if (type.equals(module)) {
                  repeats.add(instance);
                }
              });
      prefix = repeats.isEmpty() ? "" : repeats.remove(0);
      if (!prefix.isEmpty()) {
        blocks.add(module);
      }
    }
  }

  /** Returns the design's name for one of the file's. */
  private String local(String name) {
    String within = file.within();
    return within.isEmpty()
        ? join(prefix, name)
        : name.equals(within)
            ? ""
            : name.startsWith(within + "/") ? name.substring(within.length() + 1) : OUTSIDE;
  }

  /** Whether a name is of something that a host runs. */
  private boolean isElsewhere(String name) {
    if (!design.isHosted()) {
      return false;
    }
    String own = local(name);
    return own.equals(OUTSIDE)
        || design.isPassive(own.contains("/") ? own.substring(0, own.indexOf('/')) : own);
  }

  /** Counts an entry that does not fit, unless it is for a host. */
  private void miss(Sort sort, String why, String name, String detail) {
    if (!isElsewhere(name)) {
      missed.merge(sort, 1L, Long::sum);
      omissions.add(
          why + " (" + sort.plural() + ")",
          name + detail + (place == null ? "" : " at " + place.file() + ":" + place.line()));
    }
  }

  private String summary(ToLongFunction<Sort> counts) {
    return counts.applyAsLong(Sort.PATH)
        + " paths, "
        + counts.applyAsLong(Sort.WIRE)
        + " wires and "
        + counts.applyAsLong(Sort.CHECK)
        + " checks";
  }

  private List<Design.Instance> find(String written) {
    String name = local(written);
    // A file mostly has the cells in the netlist's order.
    boolean isNext =
        following < design.instances().size()
            && design.instances().get(following).name().equals(name);
    int place = isNext ? following : places.getOrDefault(name, -1);
    // A flattened name keeps its dots, which not every writer escapes.
    place =
        place < 0 && name.contains("/") ? places.getOrDefault(name.replace('/', '.'), -1) : place;
    LibraryCell cell = place < 0 ? null : design.instances().get(place).cell();
    if (cell == null) {
      return List.of();
    }
    following = place + cell.parts().size();
    return cell.parts().size() == 1
        ? List.of(design.instances().get(place))
        : design.instances().subList(place, following);
  }

  /** Sets the cell that the next entries are about. {@code quotedType} is as the file has it. */
  void select(String quotedType, String name) {
    coversTop |= prefix.isEmpty();
    path = name;
    String type = quotedType.replace("\"", "").replace("\\", "");
    current = name.equals("*") ? ofType(type) : name.isEmpty() ? List.of() : find(name);
    String module = design.modules().getOrDefault(local(name), type);
    if (!type.isEmpty() && !type.equals(module)) {
      omissions.add(
          "SDF cells are for another module than their instance's",
          type + " in place of " + module);
    }
    if (!current.isEmpty() && !current.get(0).type().name().equals(type)) {
      throw new InputException(
          "instance "
              + Diagnostic.quote(path)
              + " is a "
              + current.get(0).type().name()
              + " in the netlist, not a "
              + type);
    }
  }

  private List<Design.Instance> ofType(String type) {
    if (byType.isEmpty()) {
      design
          .instances()
          .forEach(
              each ->
                  byType
                      .computeIfAbsent(each.type().name(), unused -> new ArrayList<>())
                      .add(each));
    }
    return byType.getOrDefault(type, List.of()).stream()
        .filter(each -> prefix.isEmpty() || each.name().startsWith(prefix + "/"))
        .toList();
  }

  void beginBlock(boolean adds) {
    increment = adds;
    annotator.beginBlock(adds);
  }

  void path(Specified.ModulePath entry) {
    paths += isElsewhere(path) ? 0 : 1;
    if (!applyPath(current, entry)) {
      retry(
          Sort.PATH,
          entry.from().pin(),
          entry.to(),
          (parts, from, to) -> applyPath(parts, entry.between(from, to)));
    }
  }

  private boolean applyPath(List<Design.Instance> parts, Specified.ModulePath entry) {
    boolean found = false;
    for (Design.Instance part : parts) {
      found |= annotator.path(part, entry);
    }
    return found;
  }

  void check(Specified.Limit entry) {
    checks += isElsewhere(path) ? 0 : 1;
    if (!applyCheck(current, entry)) {
      retry(
          Sort.CHECK,
          entry.data().pin(),
          entry.reference().pin(),
          (parts, data, reference) ->
              applyCheck(
                  parts,
                  new Specified.Limit(
                      entry.type(),
                      entry.data().on(data),
                      entry.reference().on(reference),
                      entry.ticks())));
    }
  }

  private boolean applyCheck(List<Design.Instance> parts, Specified.Limit entry) {
    boolean found = false;
    for (Design.Instance part : parts) {
      found |= annotator.check(part, entry);
    }
    return found;
  }

  /** Applies an entry between two pins of some parts, and says whether any has them. */
  @FunctionalInterface
  private interface Attempt {
    boolean apply(List<Design.Instance> parts, String first, String second);
  }

  /** Tries an entry whose pins are buses, or are named from further up the hierarchy. */
  private void retry(Sort sort, String first, String second, Attempt attempt) {
    int slash = first.lastIndexOf('/');
    String owner = slash < 0 ? path : join(path, first.substring(0, slash));
    List<Design.Instance> parts = slash < 0 ? current : find(owner);
    LibraryCell cell = parts.isEmpty() ? null : parts.get(0).cell();
    boolean found = false;
    for (String one : cell == null ? List.<String>of() : bits(cell, first.substring(slash + 1))) {
      for (String other :
          first.equals(second)
              ? List.of(one)
              : bits(requireNonNull(cell), second.substring(second.lastIndexOf('/') + 1))) {
        found |= attempt.apply(parts, one, other);
      }
    }
    if (!found) {
      miss(
          sort,
          cell != null || design.isPassive(local(owner))
              ? "SDF entries are between pins that have no such path or check"
              : NOT_FOUND,
          owner,
          cell == null ? "" : " from " + first + " to " + second);
    }
  }

  private static List<String> bits(LibraryCell cell, String pin) {
    LibraryCell.Port port = cell.port(pin);
    List<String> bits = port == null ? bitsOfRange(pin) : port.bits();
    return bits.size() > 1 && cell.port(bits.get(0)) == null
        ? List.of(pin)
        : bits.stream().limit(WIDEST_PIN).toList();
  }

  private static List<String> bitsOfRange(String name) {
    Matcher range = RANGE.matcher(name);
    return range.matches()
        ? new Bus(
                List.of(),
                range.group(1),
                Integer.parseInt(range.group(2)),
                Integer.parseInt(range.group(3)))
            .bitNames()
            .toList()
        : List.of(name);
  }

  /** Gives every path to one output a delay, or with "" every path. */
  void device(String output, int[] delays) {
    paths += isElsewhere(path) ? 0 : 1;
    int slash = output.lastIndexOf('/');
    boolean found = false;
    for (Design.Instance part :
        slash < 0 ? current : find(join(path, output.substring(0, slash)))) {
      found |= annotator.device(part, output.substring(slash + 1), SdfValues.checked(delays));
    }
    if (!found) {
      miss(Sort.PATH, NOT_FOUND, join(path, output), "");
    }
  }

  private UnaryOperator<Arc> change(int[] delays) {
    return wire ->
        annotator.shared(CellAnnotator.changed(wire, SdfValues.checked(delays), increment));
  }

  /** {@code source} is "" if the delay is from every driver. */
  void wire(String source, String load, int[] delays) {
    wireEntries += isElsewhere(join(path, load)) ? 0 : 1;
    if (path.equals("*") && !current.isEmpty()) {
      current.stream()
          .map(Design.Instance::name)
          .distinct()
          .forEach(
              name ->
                  wireIn(
                      join(
                          file.within(),
                          name.substring(prefix.isEmpty() ? 0 : prefix.length() + 1)),
                      source,
                      load,
                      delays));
    } else {
      wireIn(path, source, load, delays);
    }
  }

  private void wireIn(String scope, String source, String load, int[] delays) {
    String name = join(scope, load);
    String from = source.isEmpty() ? "" : join(scope, source);
    String driver = from.isEmpty() ? "" : local(from);
    int slash = name.lastIndexOf('/');
    String owner = name.substring(0, Math.max(0, slash));
    String pin = name.substring(slash + 1);
    List<Design.Instance> parts = slash < 0 ? List.of() : find(owner);
    boolean found = false;
    for (Design.Instance part : parts) {
      int input = part.type().inputs().indexOf(pin);
      if (input >= 0) {
        wires.toPin(part, input, driver, change(delays));
        found = true;
      }
    }
    if (found
        || design.isPassive(local(owner))
        || Supplies.isSupply(pin)
        || (parts.isEmpty() && wires.toPort(local(name), driver, change(delays)))) {
      return;
    }
    LibraryCell cell = parts.isEmpty() ? null : parts.get(0).cell();
    List<String> bits = cell == null ? bitsOfRange(pin) : bits(cell, pin);
    if (!bits.equals(List.of(pin))) {
      bits.forEach(bit -> wireIn("", from, join(owner, bit), delays));
    } else if (cell == null || (cell.port(pin) == null && !cell.supplies().containsKey(pin))) {
      miss(Sort.WIRE, NOT_FOUND, name, "");
    } else if (source.isEmpty()) {
      parts.stream()
          .filter(part -> part.type().output(pin) >= 0)
          .forEach(part -> wires.fromPin(part, part.type().output(pin), change(delays)));
    }
  }

  void net(String name, int[] delays) {
    if (wires.toNet(local(join(path, name)), change(delays))) {
      wireEntries++;
    } else {
      wire("", name, delays);
    }
  }

  /** Returns how many entries have found what they are about so far. */
  long matched() {
    return paths + wireEntries + checks - missed.values().stream().mapToLong(count -> count).sum();
  }

  /** Returns {@link Conditions#onceUnread}. */
  List<long[]> finish() {
    if (!coversTop && !design.isHosted()) {
      blocks.forEach(
          module ->
              omissions.add(
                  "modules below the top have an SDF file, and the top has none", module));
    }
    design.instances().forEach(annotator::finish);
    if (!design.isHosted()) {
      design.forEachLogicGate(
          where ->
              omissions.add(
                  "gates are not cells, so they cannot be annotated, and take one tick",
                  where.toString()));
    }
    ToLongFunction<Sort> lost = sort -> missed.getOrDefault(sort, 0L);
    omissions.conclude(
        "the SDF annotated "
            + summary(
                sort ->
                    Math.max(
                        0,
                        (sort == Sort.PATH ? paths : sort == Sort.WIRE ? wireEntries : checks)
                            - lost.applyAsLong(sort)))
            + (missed.isEmpty() ? "" : "; " + summary(lost) + SdfFile.HAS_OTHERS),
        missed.isEmpty());
    return annotator.conditions.onceUnread;
  }
}
