package org.gatewarp.cli;

import java.io.BufferedInputStream;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.gatewarp.bridge.icarus.internal.BridgeModule;
import org.gatewarp.bridge.icarus.internal.VpiBuilder;
import org.gatewarp.bridge.server.internal.BridgeChannel;
import org.gatewarp.bridge.server.internal.BridgeServer;
import org.gatewarp.net.process.internal.JavaCommand;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.NetlistReader;
import org.gatewarp.netlist.Ticks;
import org.gatewarp.netlist.circuit.internal.Boundary;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.RunFailedException;
import org.gatewarp.netlist.text.ResultFile;
import org.gatewarp.simulator.Statistics;
import org.gatewarp.simulator.Timeline;
import org.gatewarp.simulator.Violation;
import org.gatewarp.simulator.run.internal.Recording;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/**
 * {@code gatewarp bridge}. The module that it writes starts the same command again, as the
 * simulator.
 */
@Command(
    description =
        "Write a module that runs a netlist inside an Icarus Verilog or cocotb testbench.",
    footer = {
      "  gatewarp bridge examples/cells/divider.v --out sim \\",
      "    --liberty examples/cells/tiny.lib",
      "  iverilog -o tb.vvp examples/bridge/tb.v sim/divider.v",
      "  vvp -M sim -m gatewarp tb.vvp"
    })
final class BridgeCommand extends Subcommand implements Callable<Integer> {
  private static final String SERVE = "--serve";

  @Mixin private NetlistOptions source;

  @Option(names = "--out", paramLabel = "DIR", required = true)
  private Path folder = Path.of("");

  @Option(names = "--init", paramLabel = "0|1|x", converter = Converters.Value.class)
  private byte init = Logic.X;

  @Mixin private WatchOptions watch;

  @Option(names = SERVE, hidden = true)
  private boolean serves;

  @Spec private CommandSpec command;

  @Override
  public Integer call() {
    source.checkDistinct(source.files(), watch.results());
    Netlist netlist = source.read(serves ? Streams.silent() : streams, NetlistReader::bridged);
    BridgeModule module = new BridgeModule(netlist);
    return serves ? serve(netlist, module) : write(netlist, module);
  }

  private int write(Netlist netlist, BridgeModule module) {
    String name = netlist.name().replaceAll("[^\\w$-]", "_");
    Path verilog = folder.resolve(name + ".v");
    Path words = folder.resolve(name + ".command").toAbsolutePath();
    Usage.checkDistinct(
        source.filesRead(),
        Stream.concat(Stream.of(verilog, words), watch.results().stream()).toList());
    byte[] vpi = VpiBuilder.build();
    ResultFile.folder(folder);
    // This shows now whether the results can be written, and keeps none of them.
    try (RunResults trial = new RunResults()) {
      watch.attach(netlist, new Findings(netlist), true, trial, streams);
    }
    try (ResultFile library = ResultFile.create(folder.resolve("gatewarp.vpi"))) {
      library.stream().write(vpi);
      library.commit();
    } catch (IOException e) {
      throw RunFailedException.writing(folder, e);
    }
    ResultFile.write(words, out -> out.write(String.join("\0", serverCommand()) + "\0"));
    ResultFile.write(verilog, out -> module.write(out, words));
    List<String> boxes =
        netlist.annotations().cells().boundary().boxes().stream()
            .map(Boundary.Box::type)
            .distinct()
            .toList();
    streams.say(
        "wrote "
            + verilog
            + ". Compile it in place of the netlist"
            + (boxes.isEmpty()
                ? ""
                : ", with the models of " + Diagnostic.printable(String.join(", ", boxes)))
            + ", and run: vvp -M "
            + folder
            + " -m gatewarp ...");
    return 0;
  }

  /** Returns the working folder, and then the words that start this program again there. */
  private List<String> serverCommand() {
    List<String> words = new ArrayList<>(List.of(Path.of("").toAbsolutePath().toString(), "env"));
    Stream.of("LC_ALL", "LANG")
        .filter(name -> System.getenv(name) != null)
        .forEach(name -> words.add(name + "=" + System.getenv(name)));
    words.addAll(JavaCommand.like(List.of(), Main.class));
    words.addAll(List.of(command.name(), SERVE));
    words.addAll(command.commandLine().getParseResult().expandedArgs());
    return words;
  }

  private int serve(Netlist netlist, BridgeModule module) {
    BridgeChannel channel =
        new BridgeChannel(
            new BufferedInputStream(new FileInputStream(FileDescriptor.in)),
            new FileOutputStream(FileDescriptor.in));
    Usage.reject(
        channel.receive() == BridgeChannel.CLOSED || channel.word(0) != module.digest(),
        "the netlist's ports are not those of the compiled module; run gatewarp bridge and iverilog"
            + " again");
    Usage.reject(
        channel.word(1) > 0 && watch.results().stream().anyMatch(Objects::nonNull),
        "the testbench has two instances of "
            + netlist.name()
            + ", which cannot write the same result files");
    try (RunResults results = new RunResults()) {
      WatchOptions.Listeners listeners =
          watch.attach(netlist, new Findings(netlist), true, results, streams);
      Consumer<Violation> violations =
          listeners
              .violations()
              .andThen(violation -> streams.say("timing violation: " + violation));
      try (Recording recording =
          new Recording(
              netlist,
              netlist.defaultPeriod(),
              listeners.changes(),
              listeners.countsChanges(),
              violations)) {
        long begun = System.nanoTime();
        BridgeServer server = new BridgeServer(netlist, module, channel, init, recording);
        boolean orderly = server.serve();
        long changes = recording.finish(server.end());
        results.finish(
            new Statistics(
                0,
                0,
                (System.nanoTime() - begun) / 1e9,
                changes,
                Map.of("engine", "bridge", "ticks", server.end(), "rollbacks", server.stragglers()),
                List.of(),
                Timeline.NONE));
        if (!orderly) {
          throw new RunFailedException(
              "Icarus has gone; the results go up to " + Ticks.inNanoseconds(server.end()));
        }
        if (watch.violationCount() > 0) {
          streams.say(netlist.name() + ": " + watch.violationCount() + " timing violations");
        }
        return watch.violationCount() > 0 ? Main.CHECK_FAILED : 0;
      }
    }
  }
}
