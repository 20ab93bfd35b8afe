package org.gatewarp.netlist.internal.verilog;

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
import java.util.stream.Stream;
import org.gatewarp.netlist.design.Expression;
import org.gatewarp.netlist.design.Module;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Omissions;
import org.gatewarp.netlist.internal.Includes;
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
  private final int corner;
  private final Map<String, Waiting> waiting = new LinkedHashMap<>();
  private final Map<String, Module> parsed = new HashMap<>();
  private final Set<String> searched = new HashSet<>();

  /** The modules that were named as black boxes, or null if the design can have none. */
  private @Nullable Set<String> boxes;

  /** The text of a module or a primitive, from its name on. */
  private record Waiting(
      List<Replay.Token> text, boolean primitive, ModuleParser.Surroundings around) {
    Module parse(Map<String, Expression.@Nullable Constant> overrides) {
      Replay replay = new Replay(text, text.get(text.size() - 1).where());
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
              new Replay(text, text.get(text.size() - 1).where()), around.omissions(), overrides);
      module.details().withParameters = this::parsePorts;
      return module;
    }
  }

  /**
   * Gets ready to read.
   *
   * @param corner which of min, typ and max a specify block gives, or -1 for no real delays
   * @param opened hears of each file
   */
  public VerilogSources(
      SourceList sources, int corner, Consumer<Path> opened, Omissions omissions) {
    this.sources = sources;
    this.corner = corner;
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
          new ModuleParser.Surroundings(tokens.setting(), library, corner, omissions);
      if (tokens.accept("primitive")) {
        keep(true, around);
      } else if (tokens.accept("module") || tokens.accept("macromodule")) {
        if (library || around.setting().cell() || isNamedBox(Lexer.unescaped(tokens.peek()))) {
          keep(false, around);
        } else {
          modules.add(parseNow(around));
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

  private Module parseNow(ModuleParser.Surroundings around) {
    List<Replay.Token> text = new ArrayList<>();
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
    do {
      text.add(Replay.Token.take(tokens, "'" + end + "'"));
    } while (!text.get(text.size() - 1).text().equals(end));
    String name = Lexer.unescaped(text.get(0).text());
    Waiting earlier = waiting.putIfAbsent(name, new Waiting(text, primitive, around));
    if (earlier != null && !words(earlier.text).equals(words(text))) {
      omissions.add(
          "models are defined in two ways, and the first counts",
          name + " at " + text.get(0).where());
    }
  }

  private static List<String> words(List<Replay.Token> text) {
    return text.stream().map(Replay.Token::text).toList();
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
          Stream<String> mentioned = words(each.text).stream().skip(1).map(Lexer::unescaped);
          if (!each.primitive
              && !isNamedBox(name)
              && !each.around.library()
              && (names.isEmpty() || mentioned.anyMatch(names::contains))) {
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
      sources.libraryExtensions.stream()
          .flatMap(
              extension ->
                  folders.stream()
                      .flatMap(folder -> Includes.within(folder, name + extension).stream()))
          .findFirst()
          .ifPresent(file -> read(file, true));
    }
    Waiting text = waiting.get(name);
    if (text != null && !parsed.containsKey(name)) {
      parsed.put(name, isNamedBox(name) ? text.parsePorts(Map.of()) : parse(name, text));
    }
    return parsed.get(name);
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
