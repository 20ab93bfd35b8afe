package org.gatewarp.netlist.verilog.internal;

import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.Diagnostics;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.text.LineReader;

/** The files, folders and macros of a design, from the command line and from file lists. */
public final class SourceList {
  private static final int DEEPEST = 16;
  private static final int MOST_LISTS = 10_000;
  private static final Pattern WORD = Pattern.compile("\"([^\"]*+)\"|(?://|#).*+|\\S++");
  private static final Pattern VARIABLE = Pattern.compile("\\$[({]?(\\w++)[)}]?");

  /** Other simulators' switches that take the next word. */
  private static final Set<String> WITH_OPERAND =
      Set.of(
          "-top -s -o -l -log -work -L -timescale -access -input -assert -xprop -seed -svseed -j -suppress -t"
              .split(" "));

  /** The switches of other simulators that the lists had. */
  public final List<String> passedOver = new ArrayList<>();

  public final List<Path> netlists = new ArrayList<>();

  /** Files of models, and folders with a file for each. */
  public final List<Path> libraries = new ArrayList<>();

  public final List<Path> includeFolders = new ArrayList<>();
  public final Map<String, String> macros = new LinkedHashMap<>();

  /** The file lists that have been read. */
  public final List<Path> lists = new ArrayList<>();

  public final Set<String> libraryExtensions = new LinkedHashSet<>(List.of(".v", ".sv"));

  private final List<String> givenExtensions = new ArrayList<>();

  /** Takes {@code NAME} or {@code NAME=VALUE}. Without a value a macro is 1, as in Icarus. */
  public void define(String definition) {
    String[] sides = definition.split("=", 2);
    if (!Lexer.isName(sides[0]) || Lexer.tokenEnd(sides[0], 0) != sides[0].length()) {
      throw new InputException(Diagnostic.quote(sides[0]) + " cannot be the name of a macro");
    }
    macros.put(sides[0], sides.length > 1 ? sides[1] : "1");
  }

  /**
   * Returns the endings of a library's files in the order to try them: any that were given first.
   */
  public List<String> extensionsInOrder() {
    return Stream.concat(givenExtensions.stream(), libraryExtensions.stream()).distinct().toList();
  }

  public boolean isEmpty() {
    return libraries.isEmpty() && includeFolders.isEmpty() && macros.isEmpty();
  }

  /** Returns a copy with all that some file lists name, and then some more netlists. */
  public SourceList with(List<Path> fileLists, List<Path> files) {
    SourceList all = new SourceList();
    all.libraries.addAll(libraries);
    all.includeFolders.addAll(includeFolders);
    fileLists.forEach(list -> all.readList(list, 0));
    all.macros.putAll(macros);
    all.netlists.addAll(files);
    return all;
  }

  private void readList(Path file, int depth) {
    if (depth == DEEPEST || lists.size() == MOST_LISTS) {
      throw new InputException(
          "file lists are nested deeper than the limit of "
              + DEEPEST
              + ", or number more than "
              + MOST_LISTS);
    }
    lists.add(file);
    Iterator<Replay.Token> words = wordsOf(file).iterator();
    while (words.hasNext()) {
      Replay.Token word = words.next();
      Supplier<String> operand =
          () -> {
            boolean joined = word.text().length() > 2 && "DI".indexOf(word.text().charAt(1)) >= 0;
            if (!joined && !words.hasNext()) {
              throw new InputException(word.text() + " must be followed by its value");
            }
            return expand(joined ? word.text().substring(2) : words.next().text());
          };
      try {
        obey(expand(word.text()), operand, file, depth);
      } catch (InputException e) {
        throw Diagnostics.placed(e, word.where());
      }
    }
  }

  private static List<Replay.Token> wordsOf(Path file) {
    List<Replay.Token> words = new ArrayList<>();
    try (LineReader lines = LineReader.open(file, LineReader.MAX_LINE_BYTES)) {
      boolean inComment = false;
      for (String line = lines.next(); line != null; line = lines.next()) {
        for (MatchResult word : WORD.matcher(line).results().toList()) {
          inComment |= word.group().startsWith("/*");
          if (!inComment && !word.group().matches("(//|#).*")) {
            words.add(
                new Replay.Token(
                    Objects.requireNonNullElse(word.group(1), word.group()),
                    lines.location().at(word.start())));
          }
          inComment &= !word.group().endsWith("*/");
        }
      }
    }
    return words;
  }

  private void obey(String word, Supplier<String> operand, Path list, int depth) {
    List<String> parts =
        Arrays.stream(word.split("\\+", -1)).filter(part -> !part.isEmpty()).skip(1).toList();
    if (word.startsWith("+define+")) {
      parts.forEach(this::define);
    } else if (word.startsWith("+incdir+")) {
      parts.forEach(folder -> includeFolders.add(find(folder, list)));
    } else if (word.startsWith("+libext+")) {
      libraryExtensions.addAll(parts);
      givenExtensions.addAll(parts);
    } else if (word.equals("-v") || word.equals("-y")) {
      libraries.add(find(operand.get(), list));
    } else if (word.equals("-f") || word.equals("-F") || word.equals("-c")) {
      readList(find(operand.get(), list), depth + 1);
    } else if (word.startsWith("-D")) {
      define(operand.get());
    } else if (word.startsWith("-I")) {
      includeFolders.add(find(operand.get(), list));
    } else if (word.equals("-incdir")) {
      includeFolders.add(find(operand.get(), list));
    } else if (word.equals("-define")) {
      define(operand.get());
    } else if (word.startsWith("-") || word.startsWith("+")) {
      passedOver.add(WITH_OPERAND.contains(word) ? word + " " + operand.get() : word);
    } else if (Files.isDirectory(find(word, list))) {
      throw new InputException(word + " is a folder; one with models goes after -y");
    } else {
      netlists.add(find(word, list));
    }
  }

  private static String expand(String word) {
    return VARIABLE
        .matcher(word)
        .replaceAll(
            variable -> {
              String value = System.getenv(variable.group(1));
              if (value == null) {
                throw new InputException("the environment has no variable " + variable.group(1));
              }
              return Matcher.quoteReplacement(value);
            });
  }

  /** A path is from the working folder, or failing that from the list's own. */
  private static Path find(String name, Path list) {
    String cause = "there is no file or folder " + Diagnostic.quote(name);
    try {
      return Stream.of(Path.of(name), list.resolveSibling(name))
          .filter(Files::exists)
          .findFirst()
          .orElseThrow(() -> new InputException(cause));
    } catch (InvalidPathException e) {
      throw new InputException(cause);
    }
  }
}
