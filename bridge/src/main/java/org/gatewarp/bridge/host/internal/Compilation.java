package org.gatewarp.bridge.host.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Supplier;
import org.gatewarp.bridge.icarus.internal.Icarus;
import org.gatewarp.bridge.icarus.internal.Launch;
import org.gatewarp.bridge.icarus.internal.Scratch;
import org.gatewarp.bridge.icarus.internal.VpiBuilder;
import org.gatewarp.bridge.source.internal.Core;
import org.gatewarp.bridge.source.internal.Remainder;
import org.gatewarp.bridge.source.internal.Split;
import org.gatewarp.bridge.source.internal.Survey;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.sdf.SdfReader;
import org.jspecify.annotations.Nullable;

/**
 * One call of {@code iverilog}, with the netlists taken out. Whatever goes wrong with the sources,
 * plain Icarus has the last word. But where the options then cannot apply, that is an error.
 *
 * @param from the folder that the options' paths start from
 * @param command the arguments of {@code gatewarp} from which vvp gets the options again
 */
public record Compilation(HostOptions options, Path from, List<String> command) {
  /**
   * Compiles with Icarus's arguments, prints its output to a stream, and returns its status. The
   * sources are surveyed while the options are still being read, as each takes a good part of a
   * short job.
   */
  public static int run(Supplier<Compilation> settings, List<String> arguments, OutputStream out)
      throws IOException {
    CompletableFuture<Compilation> parsed = CompletableFuture.supplyAsync(settings);
    try (Icarus icarus = new Icarus(arguments)) {
      Survey survey = icarus.compiles() ? icarus.survey(List.of()) : null;
      return parsed.join().run(icarus, survey, arguments, out);
    } catch (CompletionException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : e;
    }
  }

  private int run(Icarus icarus, @Nullable Survey survey, List<String> arguments, OutputStream out)
      throws IOException {
    if (icarus.readsUnitsApart()) {
      return leaveAll(icarus, "-u and -B are not taken", options.writesResults());
    }
    if (!icarus.compiles()) {
      return icarus.runPlain();
    }
    return survey == null
        ? leaveAll(
            icarus,
            "the sources could not be preprocessed: " + icarus.failure(),
            options.writesResults())
        : compile(icarus, survey, arguments, out);
  }

  /** {@code isError} says that it is one, even if the options could do without a netlist. */
  private int leaveAll(Icarus icarus, String cause, boolean isError) throws IOException {
    int status = icarus.runPlain();
    if (status == 0 && (isError || options.needsNetlist())) {
      // Or make would find its work done.
      if (Files.isRegularFile(icarus.output())) {
        Files.delete(icarus.output());
      }
      throw new InputException(
          "--sdf and the result files cannot apply, as " + Diagnostic.printable(cause));
    }
    if (status == 0) {
      options.say("gatewarp: left all to Icarus, as " + Diagnostic.printable(cause));
    }
    return status;
  }

  private int compile(Icarus icarus, Survey survey, List<String> arguments, OutputStream out)
      throws IOException {
    boolean paths = icarus.setting("generation").contains("specify");
    boolean annotates = paths && survey.annotates();
    boolean hasSdf = annotates || !options.sdf().isEmpty();
    options.checkFor(survey.files().stream().map(Path::of).toList(), hasSdf);
    List<String> take =
        options.take().isEmpty() && options.recordings().isPresent()
            ? options.sdf().stream()
                .map(sdf -> SdfReader.designOf(sdf.file()))
                .filter(survey.modules()::contains)
                .toList()
            : options.take();
    Split split =
        new Split(
            survey,
            new Split.Wishes(
                icarus.setting("root"),
                icarus.libraries(),
                take,
                options.leave(),
                options.show(),
                wordsOfCocotb(arguments, survey),
                hasSdf,
                icarus.timescale()));
    Set<String> traits = new TreeSet<>(paths ? Set.of(Launch.PATHS) : Set.of());
    icarus.setting("-T").forEach(corner -> traits.add(corner.toUpperCase(Locale.ROOT)));
    Path folder = Path.of(icarus.output() + ".gatewarp").toAbsolutePath();
    String home = String.valueOf(folder.getParent());
    Takeover takeover =
        new Takeover(
            options,
            split,
            Takeover.template(options, survey, from, home, command, traits, take),
            folder);
    Map<Core, String> wiring = takeover.prepare();
    if (wiring.isEmpty()) {
      return leaveAll(icarus, takeover.whyNothing(), false);
    }
    Remainder remainder = new Remainder(split, wiring);
    VpiBuilder.install(folder, options.cache());
    Scratch.Outcome outcome = icarus.compile(remainder.ofAll(annotates), folder);
    if (outcome.status() == 0) {
      out.write(outcome.output().getBytes(ISO_8859_1));
      String messages =
          remainder.addsOnlyUnscaledDelay()
              ? outcome.messages().replaceFirst("(?m)^warning: Found both default.*\n.*\n", "")
              : outcome.messages();
      new String(messages.getBytes(ISO_8859_1), UTF_8).lines().forEach(options::say);
      takeover.report(survey.dumps());
      return 0;
    }
    return leaveAll(
        icarus,
        "Icarus cannot compile the rest without the netlists: " + icarus.failure(),
        options.writesResults());
  }

  /**
   * Returns the words of the Python files at hand if they are tests for cocotb, which may look
   * inside. Its runner compiles in a folder of its own, with nothing on the command line to know it
   * by.
   */
  private Set<String> wordsOfCocotb(List<String> arguments, Survey survey) throws IOException {
    Set<Path> folders = new HashSet<>(List.of(from, Path.of("").toAbsolutePath()));
    survey.files().forEach(file -> folders.add(Path.of(file).toAbsolutePath().resolveSibling("")));
    Set<String> words = new HashSet<>();
    for (Path folder : folders) {
      File[] scripts =
          folder
              .toFile()
              .listFiles(each -> each.isFile() && each.canRead() && each.getName().endsWith(".py"));
      for (File file : Objects.requireNonNullElse(scripts, new File[0])) {
        words.addAll(List.of(Files.readString(file.toPath(), ISO_8859_1).split("\\W+", -1)));
      }
    }
    words.remove("");
    return words.contains("cocotb")
            || arguments.stream().anyMatch(word -> word.contains("COCOTB_SIM"))
        ? words
        : Set.of();
  }
}
