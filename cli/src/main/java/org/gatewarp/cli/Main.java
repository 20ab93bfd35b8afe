package org.gatewarp.cli;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.OutputStream;
import java.nio.file.InvalidPathException;
import java.util.List;
import org.gatewarp.netlist.diagnostic.Causes;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.RunFailedException;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;

/** The entry point. */
@Command(
    name = "gatewarp",
    description = "A parallel gate-level logic simulator.",
    mixinStandardHelpOptions = true,
    scope = CommandLine.ScopeType.INHERIT,
    versionProvider = Main.Version.class,
    sortOptions = false,
    sortSynopsis = false,
    abbreviateSynopsis = true,
    footerHeading = "%nExample:%n",
    footer = "  gatewarp run examples/counter.bench --vectors examples/counter.vec")
public final class Main {
  static final int CHECK_FAILED = 1;
  static final int BAD_INPUT = 2;
  static final int RUN_FAILED = 3;

  private static final List<String> COMMANDS =
      List.of("run", "info", "generate", "partition", "worker");

  @Option(
      names = "--debug",
      scope = CommandLine.ScopeType.INHERIT,
      description = "Show the stack trace of a failure.")
  private boolean debug;

  private Main() {}

  public static void main(String[] args) {
    OutputStream out = new FileOutputStream(FileDescriptor.out);
    System.exit(
        execute(new Streams(System.in, out, new FileOutputStream(FileDescriptor.err)), args));
  }

  /** Runs a command, and returns its exit status. */
  static int execute(Streams streams, String... args) {
    Main main = new Main();
    CommandLine line = new CommandLine(main);
    // Picocli reflects on every command that it is given, which is most of a small run's time.
    for (String name :
        args.length > 0 && COMMANDS.contains(args[0]) ? List.of(args[0]) : COMMANDS) {
      line.addSubcommand(name, command(name, streams));
    }
    Converters.configure(line)
        .setOut(streams.out())
        .setErr(streams.err())
        .setParameterExceptionHandler((failure, unused) -> badUsage(failure, streams))
        .setExecutionExceptionHandler((failure, unused, parsed) -> main.fail(failure, streams));
    try {
      int status = line.execute(args);
      streams.flush();
      return status;
    } catch (RunFailedException | VirtualMachineError e) {
      return main.fail(e, streams);
    }
  }

  private static Object command(String name, Streams streams) {
    return switch (name) {
      case "run" -> new RunCommand(streams);
      case "info" -> new InfoCommand(streams);
      case "generate" -> new GenerateCommand(streams);
      case "partition" -> new PartitionCommand(streams);
      default -> new WorkerCommand(streams);
    };
  }

  private static int badUsage(ParameterException failure, Streams streams) {
    streams.say("gatewarp: " + Diagnostic.printable(String.valueOf(failure.getMessage())));
    CommandLine.UnmatchedArgumentException.printSuggestions(failure, streams.err());
    streams.say(
        "  hint: see " + failure.getCommandLine().getCommandSpec().qualifiedName() + " --help");
    return BAD_INPUT;
  }

  private int fail(Throwable failure, Streams streams) {
    if (debug) {
      failure.printStackTrace(streams.err());
    }
    if (failure instanceof InputException input) {
      input
          .diagnostics()
          .forEach(error -> streams.say((error.location() == null ? "gatewarp: " : "") + error));
      return BAD_INPUT;
    }
    if (failure instanceof InvalidPathException) {
      streams.say("gatewarp: " + Diagnostic.printable(Causes.of(failure)));
      return BAD_INPUT;
    }
    if (failure instanceof RunFailedException) {
      streams.say("gatewarp: " + failure.getMessage());
    } else if (failure instanceof OutOfMemoryError
        || failure.getCause() instanceof OutOfMemoryError) {
      streams.say("gatewarp: " + Causes.of(failure));
    } else {
      streams.say("gatewarp: internal error: " + failure + "; --debug shows where");
    }
    return RUN_FAILED;
  }

  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      String version = Main.class.getPackage().getImplementationVersion();
      return new String[] {"gatewarp " + (version == null ? "(not packaged)" : version)};
    }
  }
}
