package org.gatewarp.bridge.host.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.gatewarp.bridge.icarus.internal.Icarus;
import org.gatewarp.bridge.icarus.internal.Scratch;
import org.gatewarp.netlist.Fingerprint;
import org.gatewarp.netlist.diagnostic.RunFailedException;
import org.gatewarp.netlist.text.internal.ShellWords;

/**
 * One call of {@code gatewarp with}, as a folder that it shares with all that its command starts.
 *
 * <pre>
 * iverilog, vvp   the stand-ins, which come first on the PATH
 * command         the arguments of gatewarp, if with was given options; each ends with a zero
 * compiled        there once iverilog has been called
 * NAME.run        one for each simulation. It is locked while that runs, and then has its status.
 * NAME.doubt      a warning to give at the end, unless some simulation has left NAME.cleared
 * NAME.taken      one for each result file, and each number, that a simulation has had
 * </pre>
 */
public final class Invocation {
  /** The environment's name for the folder. The VPI module knows it too. */
  private static final String VARIABLE = "GATEWARP_WITH";

  private static final String RUN = ".run";
  private static final String DOUBT = ".doubt";
  private static final String CLEARED = ".cleared";
  private static final int UNFINISHED = 3;

  private static final String VVP =
      """
      for word; do
        if [ -f "$word" ] && head -n 3 <"$word" | grep -q '^:ivl_version'; then
          grep -qF '"$gatewarp"' <"$word" && break
          printf 'gatewarp: %s %s\\n  hint: %s\\n' "$word" "was compiled without Gatewarp, so the options of with cannot apply" \\
            "compile it again under gatewarp with, as with make -B" >&2
          echo 2 >"${0%/*}/$$.run"
          exit 2
        fi
      done
      """;

  private final Path folder;

  private Invocation(Path folder) {
    this.folder = folder;
  }

  /** Returns the one that this process was started within, if any. */
  static Optional<Invocation> current() {
    return Optional.ofNullable(System.getenv(VARIABLE))
        .map(Path::of)
        .filter(Files::isDirectory)
        .map(Invocation::new);
  }

  /**
   * Makes one in a folder, and has a command run within it.
   *
   * @param command the arguments of {@code gatewarp} that every simulation takes, or none
   * @param strict whether a simulation that was compiled without Gatewarp must fail
   * @param gatewarp the words that start Gatewarp
   */
  public static Invocation open(
      Scratch scratch,
      List<String> command,
      boolean strict,
      List<String> gatewarp,
      ProcessBuilder child)
      throws IOException {
    Path compiler = Icarus.find("iverilog");
    Path folder = scratch.folder;
    Files.createFile(folder.resolve(Scratch.STAND_INS));
    Files.writeString(
        folder.resolve("command"),
        command.stream().map(word -> word + "\0").collect(Collectors.joining()));
    scratch.script(
        "iverilog",
        ": >\"${0%/*}/compiled\"\nexec " + ShellWords.join(gatewarp) + " iverilog \"$@\"\n");
    // cocotb looks for Icarus's other programs beside iverilog.
    scratch.script(
        "vvp",
        (strict ? VVP : "")
            + "exec "
            + ShellWords.join(List.of(compiler.resolveSibling("vvp").toString()))
            + " \"$@\"\n");
    Files.createSymbolicLink(
        folder.resolve("iverilog-vpi"), compiler.resolveSibling("iverilog-vpi"));
    child
        .environment()
        .merge("PATH", folder.toString(), (old, first) -> first + File.pathSeparator + old);
    child.environment().put(VARIABLE, folder.toString());
    return new Invocation(folder);
  }

  /** Returns the arguments of {@code gatewarp} that every simulation takes, or none. */
  List<String> command() throws IOException {
    List<String> words = List.of(Files.readString(folder.resolve("command")).split("\0", -1));
    return words.subList(0, words.size() - 1);
  }

  public boolean hasCompiled() {
    return Files.exists(folder.resolve("compiled"));
  }

  /** Waits for every simulation to end, and returns their exit statuses. */
  public List<Integer> awaitSimulations() throws IOException {
    List<Integer> statuses = new ArrayList<>();
    try (DirectoryStream<Path> runs = Files.newDirectoryStream(folder, "*" + RUN)) {
      for (Path run : runs) {
        try (FileChannel file = FileChannel.open(run, StandardOpenOption.WRITE)) {
          file.lock();
          String status = Files.readString(run).strip();
          statuses.add(status.matches("\\d") ? Integer.parseInt(status) : UNFINISHED);
        }
      }
    }
    return statuses;
  }

  /** Returns the warnings that all the simulations have agreed on. */
  public List<String> warnings() throws IOException {
    List<String> warnings = new ArrayList<>();
    try (DirectoryStream<Path> doubts = Files.newDirectoryStream(folder, "*" + DOUBT)) {
      for (Path doubt : doubts) {
        if (!Files.exists(folder.resolve(doubt.getFileName().toString().replace(DOUBT, CLEARED)))) {
          warnings.add(Files.readString(doubt));
        }
      }
    }
    return warnings.stream().sorted().toList();
  }

  /** Gives a status to the one that this process was started within, if any. */
  public static void tell(int status) {
    try {
      Optional<Invocation> outer = current();
      if (outer.isPresent()) {
        outer.get().begin().end(status);
      }
    } catch (IOException e) {
      throw RunFailedException.writing("the folder of gatewarp with", e);
    }
  }

  /** Starts a simulation's part in it. */
  Turn begin() throws IOException {
    return new Turn();
  }

  /** Says whether the caller is the first to ask for something, by any name. */
  private boolean claim(String thing) {
    try {
      return folder.resolve(new Fingerprint().add(thing).hex() + ".taken").toFile().createNewFile();
    } catch (IOException e) {
      throw RunFailedException.writing(folder, e);
    }
  }

  /** One simulation's part in an invocation. */
  public final class Turn {
    private final FileChannel status;
    private final Map<List<Path>, Integer> numbers = new HashMap<>();

    private Turn() throws IOException {
      status = FileChannel.open(Files.createTempFile(folder, "", RUN), StandardOpenOption.WRITE);
      status.lock();
    }

    /** Returns its number, from 1, among the simulations that were asked for the same files. */
    public int numberAmong(List<Path> files) {
      return numbers.computeIfAbsent(
          files,
          unused ->
              IntStream.iterate(1, number -> number + 1)
                  .filter(number -> claim(number + " " + files))
                  .findFirst()
                  .orElseThrow());
    }

    /** Has a warning given at the end, unless it or some other simulation has no cause for it. */
    public void warnUnless(boolean isCleared, String warning) {
      try {
        Files.writeString(
            folder.resolve(new Fingerprint().add(warning).hex() + (isCleared ? CLEARED : DOUBT)),
            warning);
      } catch (IOException e) {
        throw RunFailedException.writing(folder, e);
      }
    }

    /** Returns a new place for its own part of a result that all the simulations share. */
    public Path newPart() {
      return folder.resolve(UUID.randomUUID() + ".part");
    }

    /**
     * Has a part added to a shared result, while no other simulation can. The merger gets the files
     * to make the result of: the part, and before it the result so far if there is one.
     */
    public void gather(Path result, Path part, Consumer<List<Path>> merger) {
      try (FileChannel gate =
          FileChannel.open(
              folder.resolve("gate"), StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
        gate.lock();
        boolean isFirst =
            claim(result.toAbsolutePath().normalize().toString()) || !Files.exists(result);
        merger.accept(isFirst ? List.of(part) : List.of(result, part));
        Files.delete(part);
      } catch (IOException e) {
        throw RunFailedException.writing(result, e);
      }
    }

    /** Ends it with an exit status. */
    void end(int exit) throws IOException {
      try (status) {
        status.write(UTF_8.encode(Integer.toString(exit)));
      }
    }
  }
}
