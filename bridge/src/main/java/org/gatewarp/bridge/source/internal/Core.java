package org.gatewarp.bridge.source.internal;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What Gatewarp takes of one module, written as a netlist whose ports are the real nets that it
 * touches. For a real net {@code y} that it drives and must also read as Icarus has it:
 *
 * <pre>
 * buf (y, a); not (n, y);   becomes   output y; input y$in; buf (y, a); not (n, y$in);</pre>
 */
public final class Core {
  /** Ends the name of the input by which a core reads a net that it also drives. */
  private static final String FROM_ICARUS = "$in";

  final Share share;
  private final Split split;
  private final Source source;
  private final Set<String> outputs = new LinkedHashSet<>();
  private final Map<String, String> inputs = new LinkedHashMap<>();
  private final Set<String> readDirectly = new HashSet<>();
  private final Map<Integer, String> renamed = new HashMap<>();
  private final Map<String, String> probeRanges = new HashMap<>();
  private final Set<Definition> parts;
  private final Lines netlist = new Lines();
  private final Lines models = new Lines();

  /** A text, and the statement or module that each of its lines comes from. */
  private static final class Lines {
    final StringBuilder text = new StringBuilder();
    final List<Object> origins = new ArrayList<>();

    void add(Object origin, String line) {
      text.append(line).append('\n');
      origins.add(origin);
    }
  }

  Core(Share share, Split split) {
    this.share = share;
    this.split = split;
    source = split.survey.source;
    List<Statement.Use> uses =
        share.taken.stream()
            .flatMap(each -> each.uses.stream())
            .filter(use -> share.real.contains(use.name()))
            .toList();
    uses.stream().filter(Statement.Use::drives).forEach(use -> outputs.add(use.name()));
    uses.stream().filter(use -> !use.drives()).forEach(this::read);
    for (View view : share.views.values()) {
      view.forEachProbe(
          "",
          (probe, range) -> {
            outputs.add(probe);
            probeRanges.put(probe, range);
          });
    }
    share.readBack.stream()
        .filter(port -> !inputs.containsKey(port + FROM_ICARUS))
        .forEach(readDirectly::add);
    parts = Survey.below(share.module.typesIn(share.taken::contains), (module, statement) -> true);
    writeTop();
    parts.stream().filter(part -> part.isPrimitive).forEach(part -> write(part, models));
    parts.stream()
        .filter(part -> !part.isPrimitive)
        .forEach(part -> write(part, split.isModel(part) ? models : netlist));
  }

  private void read(Statement.Use use) {
    if (!outputs.contains(use.name())) {
      inputs.put(use.name(), use.name());
    } else if (share.readsFromIcarus(use)) {
      inputs.put(use.name() + FROM_ICARUS, use.name());
      renamed.put(use.token(), Source.escaped(use.name() + FROM_ICARUS));
    } else {
      readDirectly.add(use.name());
    }
  }

  private String timescale(Definition module) {
    String own =
        module.setting.timescale().isEmpty()
            ? split.wishes.timescale()
            : module.setting.timescale();
    return "`timescale " + own.replaceAll("\\s", "");
  }

  private void writeTop() {
    Definition top = share.module;
    netlist.add(top, timescale(top));
    netlist.add(top, "module " + Source.escaped(top.name) + top.headerParameters + "(");
    List<String> ports =
        Stream.concat(inputs.keySet().stream(), outputs.stream()).map(Source::escaped).toList();
    for (int i = 0; i < ports.size(); i++) {
      netlist.add(top, ports.get(i) + (i + 1 < ports.size() ? "," : ""));
    }
    netlist.add(top, ");");
    top.statements().stream()
        .filter(each -> each.sort == Statement.Sort.PARAMETER)
        .forEach(each -> netlist.add(top, source.line(each.from, each.to)));
    inputs.forEach((port, net) -> declare("input ", port, net));
    outputs.forEach(net -> declare("output ", net, net));
    top.nets()
        .forEach(
            (name, net) -> {
              if (!share.real.contains(name)) {
                declare(net.variable ? "reg " : "wire ", name, name);
              }
            });
    share.taken.forEach(each -> netlist.add(each, source.line(each.from, each.to, renamed)));
    // The reader takes these for fillers, and so expects an SDF file to name them.
    left()
        .forEach(instance -> netlist.add(top, "gatewarp$left " + Source.escaped(instance) + "();"));
    netlist.add(top, "endmodule");
  }

  private void declare(String sort, String name, String net) {
    netlist.add(share.module, sort + range(net) + Source.escaped(name) + ";");
  }

  String range(String net) {
    return probeRanges.getOrDefault(net, share.module.range(net));
  }

  private void write(Definition part, Lines lines) {
    boolean model = split.isModel(part);
    List<Statement> statements = part.statements();
    lines.add(part, timescale(part) + (model && part.isCell ? " `celldefine" : " `endcelldefine"));
    lines.add(part, source.line(part.from, part.body));
    statements.forEach(
        each ->
            lines.add(
                model || !split.share(part).taken.contains(each) ? part : each,
                source.line(each.from, each.to)));
    lines.add(part, source.word(part.last));
  }

  public String name() {
    return share.module.name;
  }

  public long cells() {
    return split.size(share);
  }

  /** Returns its own text and that of the modules in it, with one character for each byte. */
  public String netlist() {
    return netlist.text.toString();
  }

  /** The same for the cells' models. */
  public String models() {
    return models.text.toString();
  }

  /** Returns the names of the modules that are flattened into it. */
  public List<String> modules() {
    return parts.stream().filter(part -> !split.isModel(part)).map(part -> part.name).toList();
  }

  private Stream<Statement> leftStatements() {
    return share.module.statements().stream()
        .filter(
            each ->
                !share.taken.contains(each)
                    && each.sort != Statement.Sort.DECLARATION
                    && each.sort != Statement.Sort.PARAMETER);
  }

  /** Returns the names of its module's instances that stay in Icarus. */
  public List<String> left() {
    return leftStatements()
        .flatMap(each -> share.module.instancesIn(each).stream())
        .flatMap(each -> each.instances.stream())
        .distinct()
        .toList();
  }

  /** Counts the statements that stay, by their first words. */
  public Map<String, Long> leftByType() {
    return leftStatements()
        .collect(
            Collectors.groupingBy(
                each -> source.name(each.from), LinkedHashMap::new, Collectors.counting()));
  }

  /** Returns the inputs from which Icarus might pass on a z, where a core passes on an x. */
  public Set<String> passingZ() {
    if (share.taken.stream().noneMatch(this::passesZ) && parts.stream().noneMatch(this::passesZ)) {
      return Set.of();
    }
    Map<Definition, Boolean> types = new HashMap<>();
    Set<String> nets =
        share.taken.stream()
            .filter(
                each ->
                    each.sort != Statement.Sort.GATE
                        && (each.sort == Statement.Sort.PROCESS
                            || each.operators.isEmpty()
                            || passesZ(each)))
            .filter(each -> each.type == null || types.computeIfAbsent(each.type, this::mayPassZ))
            .flatMap(each -> each.uses.stream())
            .map(Statement.Use::name)
            .collect(Collectors.toSet());
    return inputs.keySet().stream()
        .filter(port -> nets.contains(netOf(port)))
        .collect(Collectors.toSet());
  }

  private boolean mayPassZ(Definition type) {
    return Survey.below(List.of(type), (module, statement) -> true).stream()
        .anyMatch(part -> !split.isModel(part) || passesZ(part));
  }

  private boolean passesZ(Definition part) {
    return !part.isPrimitive
        && part.statements().stream()
            .anyMatch(
                each ->
                    passesZ(each)
                        || (split.isModel(part)
                            && each.sort == Statement.Sort.ASSIGN
                            && each.operators.isEmpty()
                            && each.uses.stream().anyMatch(use -> part.drives(use.name()))));
  }

  private boolean passesZ(Statement statement) {
    return statement.sort == Statement.Sort.PROCESS
        || statement.operators.contains("?")
        || statement.operators.contains("==")
        || (statement.sort == Statement.Sort.OTHER
            && !source.is(statement.from, "specify")
            && source.line(statement.from, statement.to).matches("(?s).*([?]|==).*"));
  }

  /** Returns the real net that a port stands for. */
  public String netOf(String port) {
    return inputs.getOrDefault(port, port);
  }

  /** Whether a real net is a {@code reg}, which takes no continuous assignment. */
  public boolean isVariable(String net) {
    return share.isVariable(net);
  }

  /** Whether it reads its own value of a net that a testbench could override. */
  public boolean readsOwnValue(String net) {
    return readDirectly.contains(net)
        && (share.module.drives(net) || share.peeked.contains(net))
        && !isVariable(net);
  }

  /** Returns the real nets that it touches and that their module does not declare. */
  List<String> implicitNets() {
    return Stream.concat(inputs.values().stream(), outputs.stream())
        .distinct()
        .filter(net -> !share.module.nets().containsKey(net))
        .toList();
  }

  /** Leaves to Icarus what a line of one of its texts comes from. */
  public void refuseLine(boolean ofModels, long line, String cause) {
    List<Object> origins = (ofModels ? models : netlist).origins;
    split.refuse(
        line < 1 || line > origins.size() ? share.module : origins.get((int) line - 1), cause);
  }

  /** The same for a module, which may be its own. */
  public void refuse(String module, String cause) {
    split.refuse(split.survey.definitions.getOrDefault(module, share.module), cause);
  }
}
