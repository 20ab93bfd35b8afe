package org.gatewarp.bridge.source.internal;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntConsumer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.gatewarp.netlist.verilog.internal.Lexer;
import org.jspecify.annotations.Nullable;

/**
 * One item of a module, and as much of its meaning as the split needs: its sort, and the names it
 * uses.
 */
final class Statement {
  private static final Set<String> GATES =
      Set.of("and", "nand", "or", "nor", "xor", "xnor", "not", "buf", "pullup", "pulldown");
  private static final Set<String> THREE_STATE_GATES =
      Set.of("bufif0", "bufif1", "notif0", "notif1");
  private static final Set<String> PROCESS_WORDS =
      Set.of("posedge", "negedge", "or", "if", "else", "begin", "end");

  private static final Pattern FLOATING = Pattern.compile("(?s).*'.*[zZ?].*|'");

  enum Sort {
    DECLARATION,
    PARAMETER,
    GATE,
    PULL,
    ASSIGN,
    PROCESS,
    INSTANCE,
    OTHER
  }

  /** A mention of a name, and of its bits from a low index to a high one. */
  record Use(int token, String name, boolean drives, int low, int high) {
    boolean overlaps(Use other) {
      return low <= other.high && other.low <= high;
    }
  }

  final int from;
  final int to;
  Sort sort = Sort.OTHER;
  final List<Use> uses = new ArrayList<>(4);

  /** The module of an instance, and its instances' names. */
  @Nullable Definition type;

  final List<String> instances = new ArrayList<>(1);

  /** The port of that module that each use is on. */
  final List<String> ports = new ArrayList<>(4);

  boolean hasHash;

  /** The characters of all its operators. */
  String operators = "";

  private final Source source;
  private final Set<String> parameters;
  private boolean understood = true;

  /** Takes the tokens up to an end, and the names that are no nets. */
  Statement(Source source, int from, int to, Set<String> parameters) {
    this.source = source;
    this.from = from;
    this.to = to;
    this.parameters = parameters;
  }

  /** Reads anything but a declaration. */
  Statement read(Function<String, @Nullable Definition> types) {
    String word = source.word(from);
    type = source.isName(from) ? types.apply(source.name(from)) : null;
    if (type != null) {
      sort = Sort.INSTANCE;
      readInstances(type);
    } else if (GATES.contains(word) || THREE_STATE_GATES.contains(word)) {
      sort = word.startsWith("pull") ? Sort.PULL : Sort.GATE;
      readGates(word.equals("buf") || word.equals("not"));
    } else if (word.equals("assign")) {
      sort = Sort.ASSIGN;
      readAssignments();
    } else if (word.equals("always")) {
      sort = Sort.PROCESS;
      readProcess();
    }
    return sort != Sort.OTHER && understood ? this : opaque();
  }

  /** Takes it that the statement may drive every name in it. */
  Statement opaque() {
    sort = Sort.OTHER;
    uses.clear();
    for (int token = from; token < to; token++) {
      if (source.isName(token) && source.first(token - 1) != '.') {
        uses.add(new Use(token, source.name(token), true, Integer.MIN_VALUE, Integer.MAX_VALUE));
      }
    }
    return this;
  }

  /** Returns the token after any delay or parameters. Strengths are not understood. */
  private int afterHash() {
    int at = from + 1;
    if (source.first(at) == '(' && Lexer.STRENGTH.matcher(source.word(at + 1)).matches()) {
      understood = false;
      at = source.skip(at);
    }
    hasHash = source.first(at) == '#';
    return hasHash ? source.skip(at + 1) : at;
  }

  /**
   * Reads instances with commas between them, and hands over the bracket that opens each one's
   * pins.
   */
  private void readList(IntConsumer pins) {
    int at = afterHash() - 1;
    do {
      at++;
      if (source.isName(at)) {
        instances.add(source.name(at++));
      }
      at = source.first(at) == '[' ? source.skip(at) : at;
      if (source.first(at) != '(') {
        understood = false;
        return;
      }
      pins.accept(at);
      at = source.skip(at);
    } while (source.first(at) == ',');
    understood &= at == to - 1;
  }

  private void readInstances(Definition module) {
    readList(
        open ->
            readPins(
                module,
                open,
                (port, start, end) -> {
                  readExpression(start, end, module.drives(port));
                  while (ports.size() < uses.size()) {
                    ports.add(port);
                  }
                }));
    understood &= module.isPrimitive || !instances.isEmpty();
  }

  /** Hears of a port, and of the tokens up to an end that are connected to it. */
  @FunctionalInterface
  private interface PinAction {
    void accept(String port, int start, int end);
  }

  private void readPins(Definition module, int open, PinAction action) {
    int count = 0;
    boolean named = source.first(open + 1) == '.' || source.first(open + 1) == ')';
    for (int at = open;
        source.first(open + 1) != ')' && (at == open || source.first(at) == ',');
        count++) {
      int end = source.endOfItem(at + 1);
      String port = named ? source.name(at + 2) : module.port(count);
      understood &= !module.direction(port).isEmpty() && (!named || source.first(at + 3) == '(');
      action.accept(port, named ? at + 4 : at + 1, named ? end - 1 : end);
      at = end;
    }
    understood &= named || module.port(count).isEmpty();
  }

  private void readGates(boolean oneInput) {
    readList(
        open -> {
          for (int at = open; at == open || source.first(at) == ','; ) {
            int end = source.endOfItem(at + 1);
            readExpression(at + 1, end, oneInput ? source.first(end) == ',' : at == open);
            at = end;
          }
        });
  }

  private void readAssignments() {
    for (int at = afterHash(); at < to; ) {
      int end = source.endOfItem(at);
      int equals = at;
      while (equals < end && source.first(equals) != '=') {
        equals = source.skip(equals);
      }
      readExpression(at, equals, true);
      readExpression(equals + 1, end, false);
      at = end + 1;
    }
  }

  /** One with a delay, or with a set beside a clear, cannot be run to the letter. */
  private void readProcess() {
    int edges = 0;

    for (int at = from + 1; at < to; at++) {
      String word = source.word(at);
      edges += word.equals("posedge") || word.equals("negedge") ? 1 : 0;

      if (!PROCESS_WORDS.contains(word) && "@*;<=()".indexOf(source.first(at)) < 0) {
        int end = source.isName(at) && source.first(at + 1) == '[' ? source.skip(at + 1) : at + 1;
        boolean assigned =
            source.first(end) == '<' || (source.first(end) == '=' && source.first(end + 1) != '=');
        understood &= source.first(at) != '#' && source.first(at) != '{';
        readToken(at, assigned);
      }
    }
    understood &= source.first(from + 1) == '@' && edges <= 2;
  }

  private void readExpression(int start, int end, boolean drives) {
    for (int at = start; at < end; at++) {
      understood &= source.first(at + 1) != '(' || !source.isName(at);
      readToken(at, drives);
    }
  }

  private void readToken(int at, boolean drives) {
    char first = source.first(at);
    if (source.isName(at)) {
      String name = source.name(at);
      if (!parameters.contains(name)) {
        // A net that is an index would need a multiplexer.
        understood &= source.first(at - 1) != '[';
        uses.add(use(at, name, drives));
      }
    } else if (first == '\'' || Character.isDigit(first)) {
      understood &= !FLOATING.matcher(source.word(at)).matches() || isCompared(at);
    } else if ("{}[]():,".indexOf(first) < 0) {
      understood &= first != '.' && first != '$';
      operators += first;
    }
  }

  /** Whether a token is a side of {@code ===} or {@code !==}. */
  private boolean isCompared(int at) {
    return IntStream.of(at - 3, at + 1)
        .anyMatch(
            first ->
                "=!".indexOf(source.first(first)) >= 0
                    && source.first(first + 1) == '='
                    && source.first(first + 2) == '=');
  }

  /** Whether it is a gate that can let go of its output. */
  boolean floats() {
    return sort == Sort.GATE && THREE_STATE_GATES.contains(source.word(from));
  }

  /** Whether it has a z that is not merely compared with. */
  boolean drivesZ() {
    return IntStream.range(from, to)
        .anyMatch(at -> FLOATING.matcher(source.word(at)).matches() && !isCompared(at));
  }

  /** Returns the text on each connected pin, if it is a single instance, and otherwise nothing. */
  Map<String, String> connections() {
    int open = afterHash() + 1;
    Map<String, String> pins = new LinkedHashMap<>();
    if (type != null && source.first(open) == '(' && source.skip(open) == to - 1) {
      readPins(
          type,
          open,
          (port, start, end) -> {
            if (start < end) {
              pins.put(port, source.line(start, end));
            }
          });
    }
    return pins;
  }

  private Use use(int at, String name, boolean drives) {
    int last = source.first(at + 3) == ':' ? at + 4 : at + 2;
    if (source.first(at + 1) == '['
        && source.first(last + 1) == ']'
        && index(at + 2) >= 0
        && index(last) >= 0) {
      return new Use(
          at,
          name,
          drives,
          Math.min(index(at + 2), index(last)),
          Math.max(index(at + 2), index(last)));
    }
    return new Use(at, name, drives, Integer.MIN_VALUE, Integer.MAX_VALUE);
  }

  /** Returns a plain decimal number, or -1. */
  private int index(int token) {
    try {
      return Character.isDigit(source.first(token)) ? Integer.parseInt(source.word(token)) : -1;
    } catch (NumberFormatException e) {
      return -1;
    }
  }

  /** Whether all its operators are those of gates. */
  boolean isLogic() {
    return operators.isEmpty() || operators.chars().allMatch(c -> "~!&|^?".indexOf(c) >= 0);
  }

  /** Whether it does more than join nets and place modules. */
  boolean computes() {
    return !operators.isEmpty() || (sort != Sort.INSTANCE && (sort != Sort.ASSIGN || hasHash));
  }
}
