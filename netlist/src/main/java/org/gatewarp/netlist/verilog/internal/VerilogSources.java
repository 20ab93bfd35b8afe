package org.gatewarp.netlist.verilog.internal;

import static java.util.Objects.requireNonNull;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.gatewarp.netlist.design.Expression;
import org.gatewarp.netlist.design.Module;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Location;
import org.gatewarp.netlist.diagnostic.Omissions;
import org.gatewarp.netlist.text.internal.Includes;
import org.jspecify.annotations.Nullable;

/**
 * The modules of netlists and libraries. A model is parsed only once a design asks for it, so one
 * that nobody uses is never an error.
 */
public final class VerilogSources implements AutoCloseable {
  /** A module that has not declared a parameter by then is not kept to be parsed again. */
  private static final int TOKENS_BEFORE_PARAMETERS = 20_000;

  private final Preprocessor tokens;
  private final Omissions omissions;
  private final SourceList sources;
  private final Consumer<Path> opened;
  private final TimingRules timing;
  private final Map<String, Waiting> waiting = new LinkedHashMap<>();
  private final Map<String, Module> parsed = new HashMap<>();
  private final Set<String> searched = new HashSet<>();

  /** The modules that were named as black boxes, or null if the design can have none. */
  private @Nullable Set<String> boxes;

  /**
   * The text of a module or a primitive, from its name on. An empty token stands for its whole
   * line.
   */
  private record Waiting(
      List<Replay.Token> text, boolean primitive, ModuleParser.Surroundings around) {
    List<Replay.Token> tokens() {
      List<Replay.Token> tokens = new ArrayList<>();
      for (Replay.Token piece : text) {
        if (piece.text().isEmpty()) {
          Lexer.split(piece.where(), tokens);
        } else {
          tokens.add(piece);
        }
      }
      return tokens;
    }

    List<String> words() {
      return tokens().stream().map(Replay.Token::text).toList();
    }

    /** Two copies of a file are the same line for line, which is quick to see. */
    boolean agreesWith(Waiting other) {
      boolean same = text.size() == other.text.size();
      for (int i = 0; same && i < text.size(); i++) {
        same = spelling(text.get(i)).equals(spelling(other.text.get(i)));
      }
      return same || words().equals(other.words());
    }

    private static String spelling(Replay.Token piece) {
      return piece.text().isEmpty() ? piece.where().text() : piece.text();
    }

    Module parse(Map<String, Expression.@Nullable Constant> overrides) {
      Replay replay = new Replay(tokens(), text.get(text.size() - 1).where());
      Module module =
          primitive
              ? new PrimitiveParser(replay).parse()
              : new ModuleParser(replay, around, overrides).parse(() -> {});
      module.details().withParameters = this::parse;
      return module;
    }

    Module parsePorts(Map<String, Expression.@Nullable Constant> overrides) {
      Module module =
          BlackBoxParser.parse(
              new Replay(tokens(), text.get(text.size() - 1).where()), around, overrides);
      module.details().withParameters = this::parsePorts;
      return module;
    }
  }

  /**
   * Gets ready to read.
   *
   * @param opened hears of each file that is opened or looked for
   */
  public VerilogSources(
      SourceList sources, TimingRules timing, Consumer<Path> opened, Omissions omissions) {
    this.sources = sources;
    this.opened = opened;
    this.timing = timing;
    this.omissions = omissions;
    tokens = new Preprocessor(sources.includeFolders, opened, omissions);
    sources.macros.forEach(tokens.macros::define);
  }

  /**
   * Makes black boxes of some modules, and of each model that is behavioural or has such a part.
   */
  public void cutOut(Set<String> named) {
    boxes = named;
  }

  /** Returns the modules of a netlist's file, but for those marked as cells, which can wait. */
  public List<Module> readNetlist(Path file) {
    return read(file, false);
  }

  /** Reads the libraries that are files. Those that are folders are searched as the need arises. */
  public void readLibraries() {
    sources.libraries.stream()
        .filter(path -> !Files.isDirectory(path))
        .forEach(file -> read(file, true));
  }

  private List<Module> read(Path file, boolean library) {
    List<Module> modules = new ArrayList<>();
    int known = waiting.size();
    Diagnostic stray = null;
    tokens.open(file);
    for (Lexer.skipAttributes(tokens); !tokens.at(""); Lexer.skipAttributes(tokens)) {
      ModuleParser.Surroundings around =
          new ModuleParser.Surroundings(
              tokens.setting(), library, timing, this::isPrimitive, omissions);
      if (tokens.accept("primitive")) {
        keep(true, around);
      } else if (tokens.accept("module") || tokens.accept("macromodule")) {
        if (library || around.setting().cell() || isNamedBox(Lexer.unescaped(tokens.peek()))) {
          keep(false, around);
        } else {
          modules.add(parseOrPassOver(around));
        }
      } else if (!tokens.accept(";")) {
        InputException error = tokens.expected("'module'");
        if (!library || tokens.peek().startsWith("`")) {
          throw error;
        }
        stray = stray == null ? error.diagnostics().get(0) : stray;
        omissions.note(
            "words between the modules of a library are passed over", tokens.location().toString());
        tokens.next();
      }
    }
    if (stray != null && waiting.size() == known) {
      throw new InputException(stray);
    }
    return modules;
  }

  /** Tools add modules to a netlist that nothing places, such as Vivado's {@code glbl}. */
  private Module parseOrPassOver(ModuleParser.Surroundings around) {
    Module failed = Module.empty(Lexer.unescaped(tokens.peek()), tokens.location());
    List<Replay.Token> text = new ArrayList<>();
    try {
      return parseNow(around, text);
    } catch (InputException e) {
      tokens.recordInto(null);
      while (!tokens.accept("endmodule")) {
        if (tokens.at("") || tokens.at("module")) {
          throw e;
        }
        tokens.next();
      }
      String header =
          text.stream().limit(3).map(Replay.Token::text).skip(1).collect(Collectors.joining());
      if (!header.startsWith(";") && !header.equals("()")) {
        failed.ports().add("");
      }
      failed.details().failure = e;
      return failed;
    }
  }

  private Module parseNow(ModuleParser.Surroundings around, List<Replay.Token> text) {
    tokens.recordInto(text);
    ModuleParser parser = new ModuleParser(tokens, around, Map.of());
    Module module =
        parser.parse(
            () -> {
              if (text.size() > TOKENS_BEFORE_PARAMETERS && !parser.hasParameters()) {
                tokens.recordInto(null);
                text.clear();
              }
            });
    tokens.recordInto(null);
    if (parser.hasParameters() && !text.isEmpty()) {
      module.details().withParameters = new Waiting(text, false, around)::parse;
    }
    return module;
  }

  private void keep(boolean primitive, ModuleParser.Surroundings around) {
    String end = primitive ? "endprimitive" : "endmodule";
    List<Replay.Token> text = new ArrayList<>();
    Consumer<Location> keepLine = line -> text.add(new Replay.Token("", line));
    while (!tokens.at(end) && !tokens.at("")) {
      text.add(new Replay.Token(tokens.peek(), tokens.location()));
      tokens.skim(end, keepLine);
    }
    text.add(Replay.Token.take(tokens, "'" + end + "'"));
    String name = Lexer.unescaped(text.get(0).text());
    Waiting latest = new Waiting(text, primitive, around);
    Waiting earlier = waiting.putIfAbsent(name, latest);
    if (earlier != null && !earlier.agreesWith(latest)) {
      omissions.add(
          "models are defined in two ways, and the first counts",
          name + " at " + text.get(0).where());
    }
  }

  /**
   * Returns the waiting modules of the netlist's own files that could be its top: all if there are
   * no others, or else those that name one of the others.
   */
  public List<Module> cellsAbove(List<Module> others) {
    Set<String> names = others.stream().map(Module::name).collect(Collectors.toSet());
    List<String> wanted = new ArrayList<>();
    waiting.forEach(
        (name, each) -> {
          if (!each.primitive
              && !isNamedBox(name)
              && !each.around.library()
              && (names.isEmpty()
                  || each.words().stream()
                      .skip(1)
                      .map(Lexer::unescaped)
                      .anyMatch(names::contains))) {
            wanted.add(name);
          }
        });
    return wanted.stream().map(name -> requireNonNull(model(name))).toList();
  }

  /**
   * Returns a model or a primitive, or null if there is none of that name.
   *
   * @throws InputException if it cannot be parsed
   */
  public @Nullable Module model(String name) {
    if (!waiting.containsKey(name) && searched.add(name)) {
      List<Path> folders = sources.libraries.stream().filter(Files::isDirectory).toList();
      sources.extensionsInOrder().stream()
          .flatMap(
              extension ->
                  folders.stream()
                      .flatMap(
                          folder -> Includes.within(folder, name + extension, opened).stream()))
          .findFirst()
          .ifPresent(file -> read(file, true));
    }
    Waiting text = waiting.get(name);
    if (text != null && !parsed.containsKey(name)) {
      parsed.put(name, isNamedBox(name) ? text.parsePorts(Map.of()) : parse(name, text));
    }
    return parsed.get(name);
  }

  private boolean isPrimitive(String name) {
    Waiting text = waiting.get(name);
    return text != null && text.primitive;
  }

  private boolean isNamedBox(String name) {
    return boxes != null && boxes.contains(name);
  }

  private Module parse(String name, Waiting text) {
    if (boxes == null || text.primitive || !text.around.library()) {
      return text.parse(Map.of());
    }
    try {
      Module module = text.parse(Map.of());
      // It is entered first, in case it contains itself.
      parsed.put(name, module);
      boolean structural =
          module.items().stream()
              .allMatch(
                  item -> !(item instanceof Module.Instance part) || !isBox(model(part.type())));
      return structural ? module : text.parsePorts(Map.of());
    } catch (InputException e) {
      return text.parsePorts(Map.of());
    }
  }

  private static boolean isBox(@Nullable Module module) {
    return module != null && module.details().blackBox;
  }

  @Override
  public void close() {
    tokens.close();
  }
}
