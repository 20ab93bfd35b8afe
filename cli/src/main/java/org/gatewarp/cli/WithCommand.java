package org.gatewarp.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.gatewarp.bridge.host.internal.Invocation;
import org.gatewarp.bridge.icarus.internal.Scratch;
import org.gatewarp.net.process.internal.JavaCommand;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.diagnostic.Causes;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.RunFailedException;
import org.gatewarp.netlist.text.internal.ShellWords;
import org.jspecify.annotations.Nullable;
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
  static final String RECORD = "--record";
  static final String UNANNOTATED = "--unannotated";
  private static final String FROM = "--from";

  @Parameters(paramLabel = "COMMAND", description = "The command and its arguments, after --.")
  private List<String> words = new ArrayList<>();

  @Option(names = "--take", paramLabel = "MODULE", split = ",")
  private List<String> take = new ArrayList<>();

  @Mixin private DelayOptions delays;

  @Option(names = "--liberty", paramLabel = "FILE")
  private List<Path> liberty = new ArrayList<>();

  /** Where the options' paths start, as the command may compile in another folder. */
  @Option(names = FROM, hidden = true)
  private String from = "";

  /** With these, {@code signoff} has each simulation recorded, with its SDF or without. */
  @Option(names = RECORD, hidden = true)
  private @Nullable Path recordings;

  @Option(names = UNANNOTATED, hidden = true)
  private boolean isUnannotated;

  @Spec private CommandSpec command;

  /** The worst exit status of the simulations, and of their compiling, once it has been called. */
  int worstStatus;

  @Override
  public Optional<Path> recordings() {
    return Optional.ofNullable(recordings);
  }

  @Override
  public boolean ignoresSdf() {
    return isUnannotated;
  }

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

  @Override
  public List<String> take() {
    return take;
  }

  /** Returns the folder that some options' paths start from, if they say so, and else another. */
  static Path folderOf(List<String> options, Path usual) {
    int at = options.indexOf(FROM);
    return (at < 0 || at + 1 == options.size() ? usual : Path.of(options.get(at + 1)))
        .toAbsolutePath();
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
    boolean hasOptions = !options.isEmpty();
    options.addAll(
        from.isEmpty() ? List.of(FROM, Path.of("").toAbsolutePath().toString()) : List.of());
    // A shell finds the command, so that it may be iverilog itself.
    ProcessBuilder child =
        new ProcessBuilder(
                Stream.concat(Stream.of("sh", "-c", "exec \"$@\"", "gatewarp"), words.stream())
                    .toList())
            .inheritIO();
    child.environment().put(VARIABLE, ShellWords.join(options));
    try (Children children = new Children();
        Scratch scratch = new Scratch()) {
      Invocation invocation =
          Invocation.open(
              scratch,
              hasOptions
                  ? Stream.concat(Stream.of(command.name()), options.stream()).toList()
                  : List.of(),
              needsNetlist(),
              JavaCommand.like(List.of("-XX:-UsePerfData", "-XX:TieredStopAtLevel=1"), Main.class),
              child);
      int status = children.await(child.start());
      List<Integer> simulations = invocation.awaitSimulations();
      invocation.warnings().forEach(streams::warn);
      worstStatus = simulations.stream().reduce(0, Math::max);
      status = status == 0 ? judge(simulations, invocation.hasCompiled()) : status;
      // One with may run within another.
      Invocation.tell(worstStatus);
      return status;
    } catch (IOException e) {
      throw new RunFailedException("cannot run " + words.get(0) + ": " + Causes.of(e), e);
    }
  }

  /** Returns the status of a command that has itself succeeded, given those of its simulations. */
  private int judge(List<Integer> simulations, boolean hasCompiled) {
    if (simulations.isEmpty() && !hasCompiled) {
      String cause =
          "the command neither compiled nor simulated with Gatewarp; if it found its work done,"
              + " clean that first, as with make -B";
      Usage.reject(needsNetlist() || writesResults(), cause);
      streams.warn(cause);
    }
    if (worstStatus != 0) {
      streams.say(
          "gatewarp: "
              + simulations.stream().filter(status -> status != 0).count()
              + " of "
              + simulations.size()
              + " simulations "
              + (worstStatus == Main.CHECK_FAILED ? "broke a timing check" : "failed"));
    }
    return worstStatus;
  }
}
