package org.gatewarp.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.Callable;
import org.gatewarp.bridge.icarus.internal.Icarus;
import org.gatewarp.bridge.icarus.internal.Launch;
import org.gatewarp.bridge.icarus.internal.Scratch;
import org.gatewarp.bridge.source.internal.Core;
import org.gatewarp.bridge.source.internal.Remainder;
import org.gatewarp.bridge.source.internal.Split;
import org.gatewarp.bridge.source.internal.Survey;
import org.gatewarp.netlist.diagnostic.Causes;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.RunFailedException;
import org.gatewarp.netlist.text.internal.ShellWords;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/**
 * {@code gatewarp iverilog}. Whatever goes wrong with the sources, plain Icarus has the last word.
 */
@Command(
    description = {
      "Compile as Icarus Verilog does, and give the netlists among the sources to Gatewarp.",
      "It takes the options of gatewarp with from GATEWARP_OPTIONS."
    },
    footer = {
      "  GATEWARP_OPTIONS='--take divider' gatewarp iverilog -o tb.vvp \\",
      "    examples/cells/tiny.v examples/cells/divider.v examples/bridge/tb.v",
      "  vvp tb.vvp"
    })
final class IverilogCommand extends Subcommand implements Callable<Integer> {
  @Parameters(paramLabel = "ARGUMENT", description = "Those of iverilog.")
  private List<String> arguments = new ArrayList<>();

  @Override
  public Integer call() {
    List<String> command = new ArrayList<>(List.of("with"));
    command.addAll(
        ShellWords.split(Objects.requireNonNullElse(System.getenv(WithCommand.VARIABLE), "")));
    WithCommand options = parse(command);
    try (Icarus icarus = new Icarus(arguments)) {
      Survey survey = icarus.compiles() ? icarus.survey(List.of()) : null;
      if (survey == null && icarus.readsUnitsApart()) {
        streams.say("gatewarp: left all to Icarus, as -u and -B are not taken");
      }
      return survey == null ? icarus.runPlain() : compile(icarus, survey, options, command);
    } catch (IOException e) {
      throw new RunFailedException("cannot run iverilog: " + Causes.of(e), e);
    }
  }

  private WithCommand parse(List<String> command) {
    try {
      WithCommand options =
          (WithCommand)
              Main.parseQuietly(WithCommand.folderOf(command), command.toArray(String[]::new));
      Usage.reject(options.hasCommand(), WithCommand.VARIABLE + " has a word that is no option");
      options.checkOptions();
      options.streams = streams;
      return options;
    } catch (picocli.CommandLine.ParameterException e) {
      throw new InputException("in " + WithCommand.VARIABLE + ": " + e.getMessage());
    }
  }

  private int compile(Icarus icarus, Survey survey, WithCommand options, List<String> command)
      throws IOException {
    boolean paths = icarus.setting("generation").contains("specify");
    boolean annotates = paths && survey.annotates();
    DelayOptions delays = options.delays();
    if (!annotates && delays.sdf.isEmpty()) {
      delays.expectNoSdf();
      options.watch.expectNoChecks();
    }
    List<@Nullable Path> inputs = delays.files();
    survey.files().forEach(file -> inputs.add(Path.of(file)));
    Usage.checkDistinct(inputs, options.watch.results());
    Split split =
        new Split(
            survey,
            new Split.Wishes(
                icarus.setting("root"),
                icarus.libraries(),
                options.take,
                delays.boxes,
                options.show,
                wordsOfCocotb(WithCommand.folderOf(command)),
                annotates || !delays.sdf.isEmpty(),
                icarus.timescale()));
    Set<String> traits = new TreeSet<>(paths ? Set.of(Launch.PATHS) : Set.of());
    icarus.setting("-T").forEach(corner -> traits.add(corner.toUpperCase(Locale.ROOT)));
    Path folder = Path.of(icarus.output() + ".gatewarp").toAbsolutePath();
    Takeover takeover =
        new Takeover(
            options,
            split,
            Takeover.template(
                options, survey, WithCommand.folderOf(command), command, traits, options.take),
            folder);
    Map<Core, String> wiring = takeover.prepare();
    Scratch.Outcome outcome = null;
    Remainder remainder = new Remainder(split, wiring);
    if (!wiring.isEmpty()) {
      options.installVpi(folder);
      outcome = icarus.compile(remainder.ofAll(annotates), folder);
    }
    if (outcome != null && outcome.status() == 0) {
      streams.results().write(outcome.output().getBytes(ISO_8859_1));
      String messages =
          remainder.addsOnlyUnscaledDelay()
              ? outcome.messages().replaceFirst("(?m)^warning: Found both default.*\n.*\n", "")
              : outcome.messages();
      streams.err().print(new String(messages.getBytes(ISO_8859_1), UTF_8));
      takeover.report(streams, survey.dumps());
      return 0;
    }
    int status = icarus.runPlain();
    if (status == 0 && outcome == null) {
      takeover.report(streams, survey.dumps());
    } else if (status == 0) {
      streams.warn(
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
  private Set<String> wordsOfCocotb(Path from) throws IOException {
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
