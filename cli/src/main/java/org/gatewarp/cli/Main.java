package org.gatewarp.cli;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.OutputStream;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.ResourceBundle;
import java.util.function.IntSupplier;
import java.util.stream.Stream;
import org.apiguardian.api.API;
import org.gatewarp.netlist.diagnostic.Causes;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.RunFailedException;
import org.gatewarp.netlist.diagnostic.Spelling;
import org.gatewarp.netlist.text.internal.SdfFile;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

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
@API(status = API.Status.INTERNAL)
public final class Main {
  static final int CHECK_FAILED = 1;
  static final int BAD_INPUT = 2;
  static final int RUN_FAILED = 3;

  private static final List<String> COMMANDS =
      List.of(
          "run",
          "with",
          "signoff",
          "iverilog",
          "bridge",
          "why",
          "regress",
          "whatif",
          "shell",
          "faults",
          "coverage",
          "sweep",
          "tune",
          "calibrate",
          "model",
          "info",
          "convert",
          "generate",
          "partition",
          "worker",
          "completion");

  @Option(names = "--debug", scope = CommandLine.ScopeType.INHERIT)
  private boolean debug;

  static {
    // Picocli would load these at every start, for options that we do not have.
    System.setProperty("picocli.converters.excludes", "java.(sql|time|net)\\..*");
    System.setProperty("picocli.disable.closures", "true");
  }

  private Main() {}

  public static void main(String[] args) {
    System.exit(run(Backend.LOCAL, args));
  }

  /** Runs a command on this process's streams, and returns its exit status. */
  public static int run(Backend backend, String... args) {
    OutputStream out = new FileOutputStream(FileDescriptor.out);
    return execute(
        new Streams(System.in, out, new FileOutputStream(FileDescriptor.err), backend), args);
  }

  /**
   * Returns the command that a good command line given in a folder stands for. It prints nothing.
   */
  static Object parseQuietly(Path folder, String... args) {
    return commandLine(new Main(), Streams.silent(), args)
        .setExpandAtFiles(false)
        .registerConverter(Path.class, folder::resolve)
        .registerConverter(Init.class, Converters.plainly(text -> Init.parse(text, folder)))
        .registerConverter(SdfFile.class, text -> SdfFile.parse(text, folder))
        .parseArgs(args)
        .subcommand()
        .commandSpec()
        .userObject();
  }

  private static CommandLine commandLine(Main main, Streams streams, String[] args) {
    CommandLine line = new CommandLine(main);
    // Picocli reflects on every command that it is given, which is most of a small run's time.
    for (String name :
        args.length > 0 && COMMANDS.contains(args[0]) && !args[0].equals("completion")
            ? List.of(args[0])
            : COMMANDS) {
      CommandLine command = new CommandLine(command(name));
      if (command.getCommand() instanceof Subcommand subcommand) {
        subcommand.streams = streams;
      }
      if (command.getCommand() instanceof StudyCommand) {
        command.addMixin(
            Grid.WORKLOAD,
            Workload.forWords(List.of(args).subList(Math.min(1, args.length), args.length)));
      }
      line.addSubcommand(name, command);
    }
    Map<String, CommandLine.IHelpSectionRenderer> sections =
        new HashMap<>(line.getHelpSectionMap());
    sections.put(CommandLine.Model.UsageMessageSpec.SECTION_KEY_OPTION_LIST, new HelpGroups());
    return Converters.configure(line)
        .setHelpSectionMap(sections)
        .setResourceBundle(ResourceBundle.getBundle("org.gatewarp.cli.help", Locale.ROOT));
  }

  /** Runs a command, and returns its exit status. */
  static int execute(Streams streams, String... args) {
    if (args.length > 1 && args[0].equals("iverilog") && !args[1].equals("--help")) {
      return compile(streams, List.of(args).subList(1, args.length));
    }
    Main main = new Main();
    CommandLine line =
        commandLine(main, streams, args)
            .setExecutionStrategy(Main::executeParsed)
            .setOut(streams.out())
            .setErr(streams.err())
            .setParameterExceptionHandler((failure, unused) -> badUsage(failure, streams))
            .setExecutionExceptionHandler(
                (failure, unused, parsed) -> fail(failure, streams, main.debug));
    line.setExpandAtFiles(!(args.length > 0 && args[0].matches("with|signoff")));
    try {
      int status = line.execute(args);
      streams.flush();
      return status;
    } catch (RunFailedException | VirtualMachineError e) {
      return fail(e, streams, main.debug);
    }
  }

  private static int executeParsed(CommandLine.ParseResult parsed) {
    IntSupplier command = () -> new CommandLine.RunLast().execute(parsed);
    ClassPath classes =
        parsed.hasSubcommand()
            ? parsed.subcommand().matchedOptionValue(ClassPath.OPTION, new ClassPath(List.of()))
            : new ClassPath(List.of());
    return classes.entries().isEmpty() ? command.getAsInt() : classes.around(command);
  }

  /** The words for another program are none of ours, whatever they look like. */
  private static int compile(Streams streams, List<String> arguments) {
    IverilogCommand command = new IverilogCommand();
    command.streams = streams;
    command.arguments = arguments;
    try {
      int status = command.call();
      streams.flush();
      return status;
    } catch (RuntimeException | VirtualMachineError e) {
      return fail(e, streams, System.getenv("GATEWARP_DEBUG") != null);
    }
  }

  private static Object command(String name) {
    return switch (name) {
      case "run" -> new RunCommand();
      case "with" -> new WithCommand();
      case "signoff" -> new SignoffCommand();
      case "iverilog" -> new IverilogCommand();
      case "bridge" -> new BridgeCommand();
      case "why" -> new WhyCommand();
      case "info" -> new InfoCommand();
      case "generate" -> new GenerateCommand();
      case "partition" -> new PartitionCommand();
      case "sweep" -> new SweepCommand();
      case "tune" -> new TuneCommand();
      case "calibrate" -> new CalibrateCommand();
      case "regress" -> new RegressCommand();
      case "whatif" -> new WhatIfCommand();
      case "shell" -> new ShellCommand();
      case "faults" -> new FaultsCommand();
      case "coverage" -> new CoverageCommand();
      case "model" -> new ModelCommand();
      case "convert" -> new ConvertCommand();
      case "completion" -> new Completion();
      default -> new WorkerCommand();
    };
  }

  private static int badUsage(ParameterException failure, Streams streams) {
    streams.say("gatewarp: " + Diagnostic.printable(String.valueOf(failure.getMessage())));
    CommandSpec command = failure.getCommandLine().getCommandSpec();
    String near =
        failure instanceof CommandLine.UnmatchedArgumentException unknown
                && !unknown.getUnmatched().isEmpty()
            ? Spelling.hint(
                unknown.getUnmatched().get(0),
                Stream.concat(
                    command.optionsMap().keySet().stream(),
                    command.subcommands().keySet().stream()))
            : "";
    streams.say(
        "  hint: " + (near.isEmpty() ? "see " + command.qualifiedName() + " --help" : near));
    return BAD_INPUT;
  }

  /** Tells the user of a failure, and returns the exit status for it. */
  static int fail(Throwable failure, Streams streams, boolean debug) {
    if (debug) {
      failure.printStackTrace(streams.err());
    }
    if (failure instanceof InputException input) {
      input
          .diagnostics()
          .forEach(error -> streams.say((error.location() == null ? "gatewarp: " : "") + error));
      return BAD_INPUT;
    }
    if (failure instanceof InvalidPathException || failure instanceof IneffectiveOptionException) {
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

  @Command(
      description = "Print a completion script for bash and zsh.",
      footer = "  source <(gatewarp completion)")
  static final class Completion implements Runnable {
    @Spec private CommandSpec command;

    @Override
    public void run() {
      command
          .commandLine()
          .getOut()
          .print(picocli.AutoComplete.bash("gatewarp", command.root().commandLine()));
    }
  }

  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      String version = Main.class.getPackage().getImplementationVersion();
      return new String[] {"gatewarp " + (version == null ? "(not packaged)" : version)};
    }
  }
}
