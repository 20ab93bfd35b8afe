package org.gatewarp.bridge.icarus.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.gatewarp.bridge.source.internal.Source;
import org.gatewarp.bridge.source.internal.Survey;
import org.gatewarp.netlist.diagnostic.RunFailedException;
import org.gatewarp.netlist.text.internal.ShellWords;
import org.jspecify.annotations.Nullable;

/**
 * One command line of {@code iverilog}, run in two steps so that Icarus itself reads its options
 * and files. It is told to use a preprocessor of ours. In the first step that is a script which
 * runs the true one and keeps its macros. In the second it is one that prints the text that we have
 * made.
 */
public final class Icarus implements AutoCloseable {
  private static final String COMPILER = "iverilog";
  private static final String WITH_VALUE = "BcDdfglILMmNoPpsTtWyY";

  /** With these, Icarus does something other than compile one unit for vvp. */
  private static final String OTHER_JOBS = "BEhSuV";

  private final List<String> arguments;

  /** The same with each option as a word of its own. The files are as they were. */
  private final List<List<String>> parsed = new ArrayList<>();

  private final Scratch scratch = new Scratch();
  private final Map<String, List<String>> settings = new HashMap<>();
  private final Set<String> libraries = new HashSet<>();
  private String output = "a.out";
  private boolean compiles = true;
  private String remarks = "";
  private String failure = "";

  public Icarus(List<String> arguments) {
    this.arguments = arguments;
    for (Iterator<String> words = arguments.iterator(); words.hasNext(); ) {
      String word = words.next();
      if (word.equals("--") || word.length() < 2 || !word.startsWith("-")) {
        parsed.add(List.of(word));
      }
      for (int at = 1; word.startsWith("-") && !word.equals("--") && at < word.length(); at++) {
        char letter = word.charAt(at);
        compiles &= OTHER_JOBS.indexOf(letter) < 0;
        if (WITH_VALUE.indexOf(letter) >= 0) {
          String value =
              at + 1 == word.length() && words.hasNext() ? words.next() : word.substring(at + 1);
          parsed.add(List.of("-" + letter, value));
          output = letter == 'o' ? value : output;
          compiles &= letter != 't' || value.equals("vvp");
          break;
        }
        parsed.add(List.of("-" + letter));
      }
    }
  }

  /** Returns the first program of a name on the PATH that is no stand-in of ours. */
  public static Path find(String program) {
    return Stream.of(
            Objects.requireNonNullElse(System.getenv("PATH"), "").split(File.pathSeparator, -1))
        .filter(folder -> !Files.exists(Path.of(folder, Scratch.STAND_INS)))
        .map(folder -> Path.of(folder, program).toAbsolutePath())
        .filter(file -> Files.isExecutable(file) && !Files.isDirectory(file))
        .findFirst()
        .orElseThrow(
            () ->
                new RunFailedException(
                    "this needs Icarus Verilog, and there is no "
                        + program
                        + " on the PATH; install it, as with: apt install iverilog"));
  }

  /** Whether the command line writes a file for vvp. */
  public boolean compiles() {
    return compiles && !arguments.isEmpty() && !output.equals("-") && !output.startsWith("/dev/");
  }

  /** Whether it would, but in a way that one text cannot stand for. */
  public boolean readsUnitsApart() {
    return parsed.stream().anyMatch(option -> option.get(0).matches("-[uB]"))
        && parsed.stream().noneMatch(option -> option.get(0).matches("-[EhSV]"));
  }

  /** Returns that of a module which has none. */
  public String timescale() {
    return setting("timescale").stream().reduce("1s/1s", (first, later) -> later);
  }

  public Path output() {
    return Path.of(output);
  }

  /**
   * Returns the command with more options, and without one of the user's. Ours go first, as on some
   * systems the options end at the first file.
   */
  private ProcessBuilder command(String without, List<String> more) {
    List<String> words = new ArrayList<>(List.of(find(COMPILER).toString()));
    words.addAll(more);
    parsed.stream().filter(option -> !option.get(0).equals(without)).forEach(words::addAll);
    return new ProcessBuilder(words);
  }

  /** Returns the first line of what went wrong in the last step that failed. */
  public String failure() {
    return failure
        .lines()
        .filter(line -> !line.contains("IVERILOG_ICONFIG") && !line.contains("warning"))
        .findFirst()
        .orElse("");
  }

  /** Runs the command line as it is, on this process's streams, and returns its status. */
  public int runPlain() throws IOException {
    return new ProcessBuilder(
            Stream.concat(Stream.of(find(COMPILER).toString()), arguments.stream()).toList())
        .inheritIO()
        .start()
        .onExit()
        .join()
        .exitValue();
  }

  /**
   * Returns a survey of all the sources, with the modules of library folders that they need, or
   * null if they have errors.
   */
  public @Nullable Survey survey(List<String> roots) throws IOException {
    scratch.script(
        "ivlpp",
        """
        here=${0%/*}
        "$(sed -n 's/^basedir://p' "$here/settings")/ivlpp" -L "$@" || exit
        for word; do
          case $word in -F*) cp "${word#-F}" "$here/options" ;; -p*) cp "${word#-p}" "$here/macros" ;; esac
        done
        """);
    Path text = scratch.folder.resolve("text");
    ProcessBuilder first =
        command("-o", List.of("-BP" + scratch.folder, "-E", "-o", text.toString()));
    // Asked to keep its settings, the driver keeps its other temporary files too.
    List.of("TMP", "TMPDIR")
        .forEach(name -> first.environment().put(name, scratch.folder.toString()));
    first.environment().put("IVERILOG_ICONFIG", scratch.folder.resolve("settings").toString());
    Scratch.Outcome outcome = scratch.run(first);
    if (outcome.status() != 0) {
      failure = outcome.messages();
      return null;
    }
    remarks = outcome.messages().replaceFirst("(?m)^.*IVERILOG_ICONFIG.*\n", "");
    for (String line : Files.readAllLines(scratch.folder.resolve("settings"), ISO_8859_1)) {
      String[] sides = line.split(":", 2);
      settings
          .computeIfAbsent(sides[0], unused -> new ArrayList<>())
          .add(sides[sides.length - 1].strip());
    }
    libraries.addAll(setting("library_file"));
    return withLibraryFolders(
        Files.readString(text, ISO_8859_1), roots.isEmpty() ? setting("root") : roots);
  }

  private @Nullable Survey withLibraryFolders(String given, List<String> roots) throws IOException {
    StringBuilder text = new StringBuilder(given);
    while (true) {
      Survey survey = new Survey(new Source(text.toString()));
      List<Path> found =
          setting("-y").isEmpty()
              ? List.of()
              : survey.missing(roots, libraries::contains, List.of()).stream()
                  .flatMap(module -> fileOf(module).stream())
                  .filter(file -> libraries.add(file.toString()))
                  .toList();
      if (found.isEmpty()) {
        return survey;
      }
      for (Path file : found) {
        Scratch.Outcome outcome =
            scratch.run(
                new ProcessBuilder(
                    preprocessor(),
                    "-L",
                    "-F" + scratch.folder.resolve("options"),
                    "-P" + scratch.folder.resolve("macros"),
                    file.toString()));
        if (outcome.status() != 0) {
          failure = outcome.messages();
          return null;
        }
        remarks += outcome.messages();
        text.append('\n').append(outcome.output());
      }
    }
  }

  /** Of several files for a module in one folder, Icarus takes the last that the folder lists. */
  private Optional<Path> fileOf(String module) {
    List<String> names =
        Stream.concat(Stream.of(".v"), setting("-Y").stream())
            .map(suffix -> module + suffix)
            .toList();
    for (String folder : setting("-y")) {
      Optional<String> last =
          Stream.of(Objects.requireNonNullElse(new File(folder).list(), new String[0]))
              .filter(names::contains)
              .reduce((first, later) -> later);
      if (last.isPresent()) {
        return Optional.of(Path.of(folder, last.get()));
      }
    }
    return Optional.empty();
  }

  private String preprocessor() {
    return setting("basedir").get(0) + "/ivlpp";
  }

  /**
   * Returns the values that Icarus's driver has for its compiler under a key, such as {@code root}.
   */
  public List<String> setting(String key) {
    return settings.getOrDefault(key, List.of());
  }

  /** Returns the files whose modules count only where they are placed. */
  public Set<String> libraries() {
    return libraries;
  }

  /** Compiles a text in place of the sources, for the VPI module in a folder. */
  public Scratch.Outcome compile(String text, Path vpiFolder) throws IOException {
    Files.writeString(scratch.folder.resolve("text"), text, ISO_8859_1);
    List<String> more =
        new ArrayList<>(
            List.of("-BP" + scratch.folder, "-L", vpiFolder.toString(), "-m", "gatewarp"));
    scratch.script(
        "ivlpp",
        "for word; do case $word in -f*) exec cat \"${0%/*}/text\" ;; esac; done\nexec "
            + ShellWords.join(List.of(preprocessor()))
            + " \"$@\"\n");
    // What came from a library folder is in the text now, and must not become a root.
    for (String file : libraries) {
      more.addAll(setting("library_file").contains(file) ? List.of() : List.of("-l", file));
    }
    // The first step has listed the sources for make, and this one would empty that list.
    Scratch.Outcome outcome = scratch.run(command("-M", more));
    failure = outcome.messages();
    return new Scratch.Outcome(outcome.status(), outcome.output(), remarks + outcome.messages());
  }

  @Override
  public void close() {
    scratch.close();
  }
}
