package org.gatewarp.cli;

import static java.util.Objects.requireNonNull;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.gatewarp.bridge.icarus.internal.Icarus;
import org.gatewarp.bridge.icarus.internal.Scratch;
import org.gatewarp.net.process.internal.JavaCommand;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.diagnostic.Causes;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.RunFailedException;
import org.gatewarp.netlist.text.internal.ShellWords;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/**
 * {@code gatewarp with}. Its options are also what {@code gatewarp iverilog} finds in the
 * environment.
 */
@Command(
    description =
        "Run a command, such as make GATES=yes, in which iverilog gives its netlists to Gatewarp.",
    footer = {
      "  gatewarp with --take divider --saif divider.saif -- iverilog -o tb.vvp \\",
      "    examples/cells/tiny.v examples/cells/divider.v examples/bridge/tb.v",
      "  vvp tb.vvp"
    })
final class WithCommand extends HostCommand implements Callable<Integer> {
  static final String VARIABLE = "GATEWARP_OPTIONS";
  private static final String FROM = "--from";

  @Parameters(paramLabel = "COMMAND", description = "The command and its arguments, after --.")
  private List<String> words = new ArrayList<>();

  @Option(names = "--take", paramLabel = "MODULE", split = ",")
  List<String> take = new ArrayList<>();

  @Mixin private DelayOptions delays;

  @Option(names = "--liberty", paramLabel = "FILE")
  private List<Path> liberty = new ArrayList<>();

  /** Where the options' paths start, as the command may compile in another folder. */
  @Option(names = FROM, hidden = true)
  private String from = "";

  @Spec private CommandSpec command;

  @Override
  List<Path> liberty() {
    Usage.noEffect(
        liberty.isEmpty() || watch.power.isAsked() ? null : liberty,
        "--liberty",
        "here without --power");
    return liberty;
  }

  @Override
  DelayOptions delays() {
    return delays;
  }

  @Override
  public Netlist readWhole() {
    throw new InputException("the compiled file is damaged; compile the testbench again");
  }

  /** Returns the folder that some options' paths start from. */
  static Path folderOf(List<String> options) {
    int at = options.indexOf(FROM);
    return Path.of(at < 0 || at + 1 == options.size() ? "" : options.get(at + 1)).toAbsolutePath();
  }

  boolean hasCommand() {
    return !words.isEmpty();
  }

  @Override
  public Integer call() {
    Usage.reject(words.isEmpty(), "there is no command to run; give it after --");
    checkOptions();
    List<String> given = command.commandLine().getParseResult().expandedArgs();
    List<String> options =
        new ArrayList<>(
            given.subList(given.indexOf(command.name()) + 1, given.size() - words.size()));
    options.remove("--");
    options.addAll(
        from.isEmpty() ? List.of(FROM, Path.of("").toAbsolutePath().toString()) : List.of());
    try (Scratch shims = new Scratch()) {
      Path used = shims.folder.resolve("used");
      writeShims(shims, used);
      // A shell finds the command, so that it may be iverilog itself.
      ProcessBuilder builder =
          new ProcessBuilder(
                  Stream.concat(Stream.of("sh", "-c", "exec \"$@\"", "gatewarp"), words.stream())
                      .toList())
              .inheritIO();
      builder
          .environment()
          .merge("PATH", shims.folder.toString(), (old, first) -> first + File.pathSeparator + old);
      builder.environment().put(VARIABLE, ShellWords.join(options));
      int status = Children.await(builder.start(), shims::close);
      if (status == 0 && !Files.exists(used)) {
        streams.warn(
            "the command never ran iverilog; if it found its work done, clean that first, as with"
                + " make -B");
      }
      return status;
    } catch (IOException e) {
      throw new RunFailedException("cannot run " + words.get(0) + ": " + Causes.of(e), e);
    }
  }

  /** cocotb looks for Icarus's other programs beside iverilog. */
  private static void writeShims(Scratch shims, Path used) throws IOException {
    Path compiler = Icarus.find("iverilog");
    shims.script(
        "iverilog",
        ": >"
            + ShellWords.join(List.of(used.toString()))
            + "\nPATH="
            + ShellWords.join(List.of(requireNonNull(System.getenv("PATH"))))
            + " exec "
            + ShellWords.join(JavaCommand.like(List.of("-XX:-UsePerfData"), Main.class))
            + " iverilog \"$@\"\n");
    for (String other : List.of("vvp", "iverilog-vpi")) {
      Files.createSymbolicLink(shims.folder.resolve(other), compiler.resolveSibling(other));
    }
  }
}
