package org.gatewarp.bridge.source.internal;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.gatewarp.netlist.verilog.internal.Lexer;
import org.jspecify.annotations.Nullable;

/**
 * A module or a primitive in a {@link Source}. Its declarations and statements are read when first
 * asked for.
 */
final class Definition {

  private static final Set<String> PLAIN_TYPES = Set.of("wire", "tri", "reg", "signed");
  private static final Set<String> OTHER_TYPES =
      Set.of("logic uwire supply0 supply1 tri0 tri1 wand triand wor trior trireg".split(" "));
  private static final Set<String> PARAMETERS = Set.of("parameter", "localparam");
  private static final Set<String> OPENERS =
      Set.of("begin case casex casez fork function task generate specify table".split(" "));
  private static final Set<String> CLOSERS =
      Set.of(
          "end endcase join join_any join_none endfunction endtask endgenerate endspecify endtable"
              .split(" "));

  /** In tokens. */
  private static final int LARGEST_CELL = 20_000;

  final String name;
  final boolean isPrimitive;
  final Source.Setting setting;

  /** Whether it is marked as a cell, and not just after a mark that was never ended. */
  final boolean isCell;

  /** Its first token, the one after its header, and its last. */
  final int from;

  int body;
  final int last;

  final Set<String> parameters = new HashSet<>();

  /** The tokens of the parameters in its header, on a line. */
  String headerParameters = "";

  private final Source source;
  private final Function<String, @Nullable Definition> types;
  private final List<String> ports = new ArrayList<>();
  private final Map<String, Net> nets = new LinkedHashMap<>();
  private final List<Statement> statements = new ArrayList<>();
  private final List<Statement> unread = new ArrayList<>();
  private boolean regular = true;

  /** What the declarations of one name say. */
  static final class Net {
    String direction = "";

    /** As in {@code signed [7:0]}. */
    String range = "";

    boolean variable;

    /** Whether Icarus must keep it: for its type, its delay or its first value. */
    boolean special;

    /** Whether it is no vector of wires at all. */
    boolean opaque;
  }

  Definition(Source source, int from, int last, Function<String, @Nullable Definition> types) {
    this.source = source;
    this.from = from;
    this.last = last;
    this.types = types;
    name = source.name(from + 1);
    isPrimitive = source.is(from, "primitive");
    setting = source.setting(from);
    boolean hasPorts = "(#".indexOf(source.first(from + 2)) >= 0 && source.first(from + 3) != ')';
    isCell =
        setting.cell()
            && last - from < LARGEST_CELL
            && (hasPorts || source.endOfItem(from) + 1 == last)
            && IntStream.range(from, last)
                .noneMatch(
                    token ->
                        source.first(token) == '$'
                            && source.word(token).matches("\\$(finish|dumpvars|sdf_annotate)"));
  }

  /** Returns the name of a port, or "" past the last. */
  String port(int place) {
    declare();
    return place < ports.size() ? ports.get(place) : "";
  }

  /** Returns the direction of a port, or "". */
  String direction(String port) {
    Net net = nets().get(port);
    return net == null ? "" : net.direction;
  }

  /** Returns the range of a net, as in {@code [7:0]}, or "". */
  String range(String name) {
    Net net = nets().get(name);
    return net == null ? "" : net.range;
  }

  boolean drives(String port) {
    return direction(port).equals("output");
  }

  Map<String, Net> nets() {
    declare();
    return nets;
  }

  /** Whether its ports are plain names, and nothing but its own text acts on them. */
  boolean isRegular() {
    declare();
    return regular && !setting.pulled();
  }

  boolean hasSpecify() {
    return statements().stream().anyMatch(statement -> source.is(statement.from, "specify"));
  }

  List<Statement> statements() {
    declare();
    unread.forEach(statement -> statement.read(types));
    unread.clear();
    return statements;
  }

  private void declare() {
    if (body > 0) {
      return;
    }
    int at = from + 2;
    if (source.first(at) == '#') {
      headerParameters = source.line(at, source.skip(at + 1));
      readParameters(at + 2, source.skip(at + 1));
      at = source.skip(at + 1);
    }
    if (source.first(at) == '(') {
      readPorts(at + 1);
      at = source.skip(at);
    }
    regular &= source.first(at) == ';' && at < last;
    body = at + 1;
    for (at = body; at < last; at = statements.get(statements.size() - 1).to) {
      statements.add(readDeclaration(at, endOfStatement(at)));
    }
  }

  private void readPorts(int start) {
    if (Lexer.DIRECTIONS.contains(source.word(start))) {
      readNets(start, new ArrayList<>()).forEach(token -> ports.add(source.name(token)));
      return;
    }
    for (int at = start; source.first(at) != ')' && at < last; at = source.endOfItem(at + 1)) {
      at += source.first(at) == ',' ? 1 : 0;
      regular &= source.isName(at) && source.endOfItem(at) == at + 1;
      ports.add(source.name(at));
    }
  }

  private int endOfStatement(int start) {
    int depth = 0;
    for (int at = start; at < last; at = source.skip(at)) {
      String word = source.isName(at) ? source.word(at) : "";
      depth += OPENERS.contains(word) ? 1 : CLOSERS.contains(word) ? -1 : 0;
      if (depth <= 0
          && (source.first(at) == ';' || CLOSERS.contains(word))
          && !source.is(at + 1, "else")) {
        return at + 1;
      }
    }
    return last;
  }

  private Statement readDeclaration(int start, int end) {
    Statement statement = new Statement(source, start, end, parameters);
    String word = source.word(start);
    if (PARAMETERS.contains(word)) {
      statement.sort = Statement.Sort.PARAMETER;
      readParameters(start, end);
    } else if (Lexer.DIRECTIONS.contains(word)
        || PLAIN_TYPES.contains(word)
        || OTHER_TYPES.contains(word)) {
      List<Net> declared = new ArrayList<>();
      List<Integer> names = readNets(start, declared);
      if (declared.stream().anyMatch(net -> net.special || net.opaque)) {
        return statement.opaque();
      }
      statement.sort = Statement.Sort.DECLARATION;
      names.forEach(
          token -> statement.uses.add(new Statement.Use(token, source.name(token), false, 0, 0)));
    } else {
      unread.add(statement);
    }
    return statement;
  }

  private void readParameters(int start, int end) {
    for (int at = start; at < end; at = source.skip(at)) {
      if (source.isName(at) && source.first(at + 1) == '=') {
        parameters.add(source.name(at));
      }
    }
  }

  /**
   * Reads names with commas between them, each after a type or with the last one's, and returns
   * their tokens.
   */
  private List<Integer> readNets(int start, List<Net> declared) {
    List<Integer> names = new ArrayList<>();
    Net type = new Net();
    int at = start - 1;
    do {
      int end = source.endOfItem(++at);
      type = Lexer.DIRECTIONS.contains(source.word(at)) ? new Net() : type;
      at = readType(at, end, type);
      Net net = nets.computeIfAbsent(source.name(at), unused -> new Net());
      net.direction = type.direction.isEmpty() ? net.direction : type.direction;
      net.range = type.range.length() > net.range.length() ? type.range : net.range;
      net.variable |= type.variable;
      net.special |= type.special || at + 1 < end;
      net.opaque |= type.opaque || (at + 1 < end && source.first(at + 1) != '=');
      regular &= !net.opaque || net.direction.isEmpty();
      declared.add(net);
      names.add(at);
      at = end;
    } while (source.first(at) == ',');
    return names;
  }

  private int readType(int start, int end, Net type) {
    int at = start;
    for (; at < end - 1; at = source.skip(at)) {
      String word = source.word(at);
      if (Lexer.DIRECTIONS.contains(word)) {
        type.direction = word;
      } else if (word.equals("[") || word.equals("signed")) {
        type.opaque |= type.range.contains("[");
        type.range += source.line(at, source.skip(at));
      } else if (word.equals("#") || word.equals("(") || OTHER_TYPES.contains(word)) {
        type.special = true;
        type.opaque |= word.equals("logic") && !type.direction.equals("input");
        at += word.equals("#") ? 1 : 0;
      } else if (!PLAIN_TYPES.contains(word)) {
        break;
      }
      type.variable |= word.equals("reg");
    }
    return at;
  }

  /** Returns the instances in a statement, which for a generate block are many. */
  List<Statement> instancesIn(Statement statement) {
    if (statement.sort != Statement.Sort.OTHER) {
      return statement.type == null ? List.of() : List.of(statement);
    }
    return statement.uses.stream()
        .filter(
            use ->
                types.apply(use.name()) != null
                    && ("#(".indexOf(source.first(use.token() + 1)) >= 0
                        || source.isName(use.token() + 1)))
        .map(
            use ->
                new Statement(source, use.token(), endOfStatement(use.token()), parameters)
                    .read(types))
        .toList();
  }

  /** Returns the modules and primitives that some of its statements place. */
  Set<Definition> typesIn(Predicate<Statement> wanted) {
    Set<Definition> found = new LinkedHashSet<>();
    for (Statement statement : statements()) {
      if (wanted.test(statement)) {
        instancesIn(statement).forEach(instance -> found.add(requireNonNull(instance.type)));
      }
    }
    return found;
  }

  /** Returns the names that it places as modules, and that nothing defines. */
  List<String> unknownTypes() {
    return statements().stream()
        .filter(each -> each.sort == Statement.Sort.OTHER)
        .flatMap(each -> each.uses.stream())
        .filter(use -> placesUnknown(use.token()))
        .map(Statement.Use::name)
        .distinct()
        .toList();
  }

  private boolean placesUnknown(int token) {
    int at = source.first(token + 1) == '#' ? source.skip(token + 2) : token + 1;
    int open = source.first(at + 1) == '[' ? source.skip(at + 1) : at + 1;
    return (source.first(at) == '(' || (source.isName(at) && source.first(open) == '('))
        && types.apply(source.name(token)) == null
        && !Keywords.has(source.word(token))
        && (source.first(token - 1) == ';' || source.isName(at));
  }
}
