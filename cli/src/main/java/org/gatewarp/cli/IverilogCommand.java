package org.gatewarp.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.gatewarp.bridge.host.internal.Compilation;
import org.gatewarp.bridge.host.internal.Invocation;
import org.gatewarp.netlist.diagnostic.Causes;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.RunFailedException;
import org.gatewarp.netlist.text.internal.ShellWords;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** {@code gatewarp iverilog}. */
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
  List<String> arguments = new ArrayList<>();

  @Override
  public Integer call() {
    List<String> command = new ArrayList<>(List.of("with"));
    command.addAll(
        ShellWords.split(Objects.requireNonNullElse(System.getenv(WithCommand.VARIABLE), "")));
    try {
      return Compilation.run(
          () ->
              new Compilation(parse(command), WithCommand.folderOf(command, Path.of("")), command),
          arguments,
          streams.results());
    } catch (InputException e) {
      // A script may go on without the simulation that this was for.
      Invocation.tell(Main.BAD_INPUT);
      throw e;
    } catch (IOException e) {
      throw new RunFailedException("cannot run iverilog: " + Causes.of(e), e);
    }
  }

  private WithCommand parse(List<String> command) {
    try {
      WithCommand options =
          (WithCommand)
              Main.parseQuietly(
                  WithCommand.folderOf(command, Path.of("")), command.toArray(String[]::new));
      Usage.reject(options.hasCommand(), WithCommand.VARIABLE + " has a word that is no option");
      options.checkOptions();
      options.streams = streams;
      return options;
    } catch (picocli.CommandLine.ParameterException e) {
      throw new InputException("in " + WithCommand.VARIABLE + ": " + e.getMessage());
    }
  }
}
