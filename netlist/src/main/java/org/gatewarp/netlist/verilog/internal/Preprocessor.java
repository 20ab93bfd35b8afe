package org.gatewarp.netlist.verilog.internal;

import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.gatewarp.netlist.bench.BenchReader;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Location;
import org.gatewarp.netlist.diagnostic.Omissions;
import org.gatewarp.netlist.text.Tokens;
import org.gatewarp.netlist.text.internal.Includes;
import org.gatewarp.netlist.text.internal.TokenStream;
import org.jspecify.annotations.Nullable;

/**
 * Verilog's tokens after its directives have acted. A macro that is not defined is passed on, so
 * that it is an error only where the text is parsed.
 */
final class Preprocessor extends TokenStream implements AutoCloseable {
  /** The most tokens that one use of a macro may give. */
  static final int MOST_EXPANDED = 1 << 20;

  private static final int DEEPEST = 64;
  private static final int MOST_INCLUDES = 100_000;

  /** These are for other tools, or change nothing in a netlist. */
  private static final Pattern HARMLESS =
      Pattern.compile(
          "(no)?(suppress_faults|accelerate|remove_(gate|net)names|expand_vectornets)|(en|dis)able_portfaults"
              + "|delay_mode_\\w+|autoexpand_vectornets|nounconnected_drive|end_keywords|(end)?protect");

  private static final Pattern HARMLESS_WITH_WORD =
      Pattern.compile("default_(nettype|decay_time|trireg_strength)|begin_keywords");

  final Macros macros = new Macros();
  private final List<Path> includeFolders;
  private final Consumer<Path> opened;
  private final Omissions omissions;

  /** The sources around the current one: files that include it, and macros that use it. */
  private final ArrayDeque<TokenStream> outer = new ArrayDeque<>();

  /** Where each open conditional starts. */
  private final ArrayDeque<Location> conditionals = new ArrayDeque<>();

  private TokenStream source = new Replay(List.of(), new Location("", 1, 1, ""));
  private String token = "";
  private @Nullable List<Replay.Token> recording;
  private Setting setting = Setting.DEFAULT;
  private int expanded;
  private int includes;

  /**
   * What the directives so far say of a module: its unit of time, its precision, and whether it is
   * a cell.
   */
  record Setting(double ticksPerUnit, double ticksPerStep, boolean cell) {
    static final Setting DEFAULT = new Setting(1000, 1, false);
  }

  Preprocessor(List<Path> includeFolders, Consumer<Path> opened, Omissions omissions) {
    this.includeFolders = includeFolders;
    this.opened = opened;
    this.omissions = omissions;
  }

  /** Moves to the first token of a file. */
  void open(Path file) {
    close();
    source = tokensOf(file);
    source.next();
    settle();
  }

  private Tokens tokensOf(Path file) {
    opened.accept(file);
    return new Tokens(file, BenchReader.MAX_BYTES, Lexer::tokenEnd);
  }

  Setting setting() {
    return setting;
  }

  /** Adds each token that is taken from now on to a list, or with null to none. */
  void recordInto(@Nullable List<Replay.Token> tokens) {
    recording = tokens;
  }

  @Override
  public String peek() {
    return token;
  }

  @Override
  public String next() {
    if (recording != null) {
      recording.add(new Replay.Token(token, location()));
    }
    String taken = source.next();
    settle();
    return taken;
  }

  /**
   * As {@link #next}, but gives a consumer the lines without directives or an end that come first.
   */
  void skim(String end, Consumer<Location> lines) {
    advance(
        line -> {
          boolean plain = line.text().indexOf('`') < 0 && !line.text().contains(end);
          if (plain) {
            lines.accept(line);
          }
          return plain;
        });
    settle();
  }

  private String advance(Predicate<Location> takesLine) {
    return source instanceof Tokens file ? file.nextAfter(takesLine) : source.next();
  }

  @Override
  public Location location() {
    return source.location();
  }

  @Override
  public InputException expected(String what) {
    return token.startsWith("`") ? Macros.undefined(this) : super.expected(what);
  }

  /** Moves on to a token that is not a directive. */
  private void settle() {
    for (token = source.peek(); token.isEmpty() || token.charAt(0) == '`'; token = source.peek()) {
      if (token.isEmpty() && outer.isEmpty() && !conditionals.isEmpty()) {
        throw new InputException(new Diagnostic(conditionals.peek(), "this has no `endif"));
      }
      if (!(token.isEmpty() ? leave() : obey(token.substring(1)))) {
        return;
      }
    }
  }

  private boolean leave() {
    if (source instanceof Tokens file) {
      file.close();
    }
    boolean more = !outer.isEmpty();
    source = more ? outer.pop() : new Replay(List.of(), source.location());
    return more;
  }

  private void enter(Location where, Supplier<TokenStream> inner) {
    if (outer.size() == DEEPEST) {
      throw new InputException(
          new Diagnostic(
              where, "macros and includes are nested deeper than the limit of " + DEEPEST));
    }
    TokenStream entered = inner.get();
    outer.push(source);
    source = entered;
  }

  /** Carries out the directive at hand, and says whether it is one. */
  private boolean obey(String word) {
    Location where = source.location();
    Runnable action =
        switch (word) {
          case "define" -> () -> macros.define(source);
          case "undef" -> () -> macros.remove(Lexer.name(source));
          case "ifdef", "ifndef" -> () -> branch(where, word.equals("ifdef"));
          case "else", "elsif", "endif" -> () -> endBranch(where, word);
          case "include" -> () -> include(where);
          case "timescale" -> this::readTimescale;
          case "celldefine", "endcelldefine" ->
              () ->
                  setting =
                      new Setting(
                          setting.ticksPerUnit, setting.ticksPerStep, word.equals("celldefine"));
          case "resetall" -> () -> setting = Setting.DEFAULT;
          case "line", "pragma", "unconnected_drive" -> () -> passOverLine(where, word);
          default -> macros.has(word) ? () -> expand(word, where) : harmless(word);
        };
    if (action != null) {
      source.next();
      action.run();
    }
    return action != null;
  }

  private @Nullable Runnable harmless(String word) {
    if (HARMLESS_WITH_WORD.matcher(word).matches()) {
      return () -> source.next();
    }
    return HARMLESS.matcher(word).matches() ? () -> {} : null;
  }

  private void passOverLine(Location where, String word) {
    omissions.add("directives are passed over", "`" + word + " at " + where);
    while (!source.at("") && source.location().line() == where.line()) {
      source.next();
    }
  }

  private void expand(String name, Location where) {
    expanded = source instanceof Tokens ? 0 : expanded;
    List<Replay.Token> text = macros.expand(name, where, source);
    expanded += 1 + text.size();
    if (expanded > MOST_EXPANDED) {
      throw new InputException(
          new Diagnostic(where, "this macro gives more tokens than the limit of " + MOST_EXPANDED));
    }
    enter(where, () -> new Replay(text, where));
  }

  private void branch(Location where, boolean ifDefined) {
    conditionals.push(where);
    boolean taken = macros.has(Lexer.name(source)) == ifDefined;
    while (!taken) {
      String directive = skipBranch();
      taken = !directive.equals("`elsif") || macros.has(Lexer.name(source));
    }
  }

  private void endBranch(Location where, String word) {
    int open = conditionals.size();
    if (open == 0) {
      throw new InputException(new Diagnostic(where, "there is no `ifdef for this `" + word));
    }
    if (word.equals("endif")) {
      conditionals.pop();
    }
    while (conditionals.size() == open) {
      skipBranch();
    }
  }

  /** Passes over text up to and including the directive that ends its branch, and returns that. */
  private String skipBranch() {
    for (int depth = 0; !source.at(""); ) {
      // The name after a directive may be on the next line.
      String word =
          source.peek().charAt(0) == '`'
              ? source.next()
              : advance(line -> line.text().indexOf('`') < 0);
      if (depth == 0 && (word.equals("`else") || word.equals("`elsif") || word.equals("`endif"))) {
        if (word.equals("`endif")) {
          conditionals.pop();
        }
        return word;
      }
      depth += word.equals("`ifdef") || word.equals("`ifndef") ? 1 : word.equals("`endif") ? -1 : 0;
    }
    throw new InputException(new Diagnostic(conditionals.peek(), "this has no `endif"));
  }

  private void readTimescale() {
    double unit = readTime();
    source.expect("/");
    setting = new Setting(unit, readTime(), setting.cell);
  }

  private double readTime() {
    Location where = source.location();
    String unit = source.take("a unit of time") + source.take("a unit of time");
    Matcher parts = Pattern.compile("(10{0,2})([munpf]?s)").matcher(unit);
    if (!parts.matches()) {
      throw new InputException(new Diagnostic(where, "expected a unit of time, such as 1ns"));
    }
    int thousands = List.of("fs", "ps", "ns", "us", "ms", "s").indexOf(parts.group(2)) - 1;
    return Integer.parseInt(parts.group(1)) * Math.pow(1000, thousands);
  }

  private void include(Location where) {
    settle();
    if (!token.matches("\".+\"")) {
      throw expected("the name of a file in double quotes");
    }
    if (++includes > MOST_INCLUDES) {
      throw error("there are more includes than the limit of " + MOST_INCLUDES, "");
    }
    String name = token.substring(1, token.length() - 1);
    Path file =
        Includes.find(name, Path.of(where.file()), includeFolders, opened)
            .orElseThrow(
                () ->
                    error(
                        "there is no file " + Diagnostic.quote(name) + " to include",
                        "give its folder with -I"));
    source.next();
    enter(where, () -> tokensOf(file));
    source.next();
  }

  @Override
  public void close() {
    boolean more = true;
    while (more) {
      more = leave();
    }
  }
}
