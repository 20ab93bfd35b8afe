package org.gatewarp.bridge.host.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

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
import org.gatewarp.bridge.icarus.internal.Icarus;
import org.gatewarp.bridge.icarus.internal.Launch;
import org.gatewarp.bridge.icarus.internal.Scratch;
import org.gatewarp.bridge.icarus.internal.VpiBuilder;
import org.gatewarp.bridge.source.internal.Core;
import org.gatewarp.bridge.source.internal.Remainder;
import org.gatewarp.bridge.source.internal.Split;
import org.gatewarp.bridge.source.internal.Survey;
import org.gatewarp.netlist.diagnostic.Diagnostic;

/**
 * One call of {@code iverilog}, with the netlists taken out. Whatever goes wrong with the sources,
 * plain Icarus has the last word.
 *
 * @param take the modules to take however small; if there are any, no others are
 * @param from the folder that the options' paths start from
 * @param command the arguments of {@code gatewarp} from which vvp gets the options again
 */
public record Compilation(HostOptions options, List<String> take, Path from, List<String> command) {
  /** Compiles with Icarus's arguments, prints its output to a stream, and returns its status. */
  public int run(List<String> arguments, OutputStream out) throws IOException {
    try (Icarus icarus = new Icarus(arguments)) {
      Survey survey = icarus.compiles() ? icarus.survey(List.of()) : null;
      if (survey == null && icarus.readsUnitsApart()) {
        options.say("gatewarp: left all to Icarus, as -u and -B are not taken");
      }
      return survey == null ? icarus.runPlain() : compile(icarus, survey, arguments, out);
    }
  }

  private int compile(Icarus icarus, Survey survey, List<String> arguments, OutputStream out)
      throws IOException {
    boolean paths = icarus.setting("generation").contains("specify");
    boolean annotates = paths && survey.annotates();
    boolean hasSdf = annotates || !options.sdf().isEmpty();
    options.checkFor(survey.files().stream().map(Path::of).toList(), hasSdf);
    Split split =
        new Split(
            survey,
            new Split.Wishes(
                icarus.setting("root"),
                icarus.libraries(),
                take,
                options.leave(),
                options.show(),
                wordsOfCocotb(arguments),
                hasSdf,
                icarus.timescale()));
    Set<String> traits = new TreeSet<>(paths ? Set.of(Launch.PATHS) : Set.of());
    icarus.setting("-T").forEach(corner -> traits.add(corner.toUpperCase(Locale.ROOT)));
    Path folder = Path.of(icarus.output() + ".gatewarp").toAbsolutePath();
    Takeover takeover =
        new Takeover(
            options,
            split,
            Takeover.template(options, survey, from, command, traits, take),
            folder);
    Map<Core, String> wiring = takeover.prepare();
    Scratch.Outcome outcome = null;
    Remainder remainder = new Remainder(split, wiring);
    if (!wiring.isEmpty()) {
      VpiBuilder.install(folder, options.cache());
      outcome = icarus.compile(remainder.ofAll(annotates), folder);
    }
    if (outcome != null && outcome.status() == 0) {
      out.write(outcome.output().getBytes(ISO_8859_1));
      String messages =
          remainder.addsOnlyUnscaledDelay()
              ? outcome.messages().replaceFirst("(?m)^warning: Found both default.*\n.*\n", "")
              : outcome.messages();
      new String(messages.getBytes(ISO_8859_1), UTF_8).lines().forEach(options::say);
      takeover.report(survey.dumps());
      return 0;
    }
    int status = icarus.runPlain();
    if (status == 0 && outcome == null) {
      takeover.report(survey.dumps());
    } else if (status == 0) {
      options.warn(
          "left all to Icarus, as it cannot compile the rest without the netlists: "
              + Diagnostic.printable(
                  requireNonNull(outcome)
                      .messages()
                      .lines()
                      .filter(line -> line.contains("error"))
                      .findFirst()
                      .orElse("")));
    }
    return status;
  }

  /**
   * Returns the words of the Python files at hand if it is cocotb that compiles, since its tests
   * may look inside.
   */
  private Set<String> wordsOfCocotb(List<String> arguments) throws IOException {
    Set<String> words = new HashSet<>();
    boolean isCocotb =
        arguments.stream().anyMatch(word -> word.contains("COCOTB_SIM") || word.endsWith("cmds.f"));
    for (Path folder :
        isCocotb ? new HashSet<>(List.of(from, Path.of("").toAbsolutePath())) : Set.<Path>of()) {
      for (File file :
          Objects.requireNonNullElse(
              folder
                  .toFile()
                  .listFiles(
                      each -> each.isFile() && each.canRead() && each.getName().endsWith(".py")),
              new File[0])) {
        words.addAll(List.of(Files.readString(file.toPath(), ISO_8859_1).split("\\W+", -1)));
      }
    }
    words.remove("");
    return words;
  }
}
