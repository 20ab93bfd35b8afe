package org.gatewarp.cli;

import java.io.File;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.gatewarp.bridge.host.internal.HostOptions;
import org.gatewarp.bridge.host.internal.Invocation;
import org.gatewarp.net.process.internal.JavaCommand;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.NetlistReader;
import org.gatewarp.netlist.text.internal.SdfFile;
import org.gatewarp.netlist.vectors.internal.InputDelay;
import org.gatewarp.simulator.ChangeListener;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** A command whose options vvp reads again, to run a netlist with them. */
abstract class HostCommand extends Subcommand implements HostOptions {
  @Option(names = "--init", paramLabel = Init.LABEL)
  Init init = new Init(Logic.X, false, null, 0);

  @Option(names = "--seed", paramLabel = "S", descriptionKey = "host.seed")
  long seed = 1;

  @Option(names = "--show", paramLabel = "PATTERN", split = ",")
  List<String> show = new ArrayList<>();

  @Mixin WatchOptions watch;
  @Mixin WorkerOptions workers;

  abstract DelayOptions delays();

  /** Returns the files that have the tables for power. */
  abstract List<Path> liberty();

  /** Fails if the options for workers or for power are at odds. */
  void checkOptions() {
    watch.power.check(liberty());
    watch.power.shareCorner(delays());
    List<@Nullable Path> inputs = new ArrayList<>(liberty());
    inputs.addAll(watch.inputs());
    watch.waivers();
    inputs.addAll(delays().files());
    inputs.add(init.dump());
    Usage.checkDistinct(inputs, watch.results());
    workers.check();
    workers.checkReal("under a testbench");
    Usage.reject(workers.multicasts(), "--multicast has no effect under a testbench");
  }

  @Override
  public List<String> java() {
    Path home = Path.of(System.getProperty("java.home"));
    List<String> command = JavaCommand.like(List.of(), Main.class);
    List<String> words =
        new ArrayList<>(
            List.of(
                home.resolve("lib/server/" + System.mapLibraryName("jvm")).toString(),
                "-Xrs",
                "-Xss8m",
                // Unless it has a launcher, the JVM cuts the stack of vvp's own thread down to that
                // size.
                "-Dsun.java.launcher=gatewarp",
                "-XX:-UsePerfData"));
    words.addAll(command.subList(1, command.indexOf("-cp")));
    words.add(
        "-Djava.class.path="
            + Stream.of(System.getProperty("java.class.path").split(File.pathSeparator, -1))
                .map(entry -> Path.of(entry).toAbsolutePath().toString())
                .collect(Collectors.joining(File.pathSeparator)));
    return words;
  }

  @Override
  public List<SdfFile> sdf() {
    return delays().sdf;
  }

  @Override
  public List<InputDelay> inputDelays() {
    return delays().inputDelays;
  }

  @Override
  public List<String> leave() {
    return delays().boxes;
  }

  @Override
  public List<String> show() {
    return show;
  }

  @Override
  public Optional<Path> cache() {
    return delays().cache();
  }

  @Override
  public List<Path> results() {
    return watch.results().stream().flatMap(Stream::ofNullable).toList();
  }

  @Override
  public boolean needsNetlist() {
    return !sdf().isEmpty()
        || delays().changesChecks()
        || !inputDelays().isEmpty()
        || results().size() > (watch.writesStatistics() ? 1 : 0);
  }

  @Override
  public boolean writesWaves() {
    return watch.writesWaves();
  }

  @Override
  public boolean explains() {
    return watch.explains;
  }

  @Override
  public void checkFor(List<Path> sources, boolean hasSdf) {
    if (!hasSdf) {
      delays().expectNoSdf();
      watch.expectNoChecks();
    }
    List<@Nullable Path> inputs = delays().files();
    inputs.addAll(sources);
    Usage.checkDistinct(inputs, watch.results());
  }

  @Override
  public void annotate(NetlistReader reader, List<SdfFile> files) {
    delays().annotate(reader, files);
  }

  @Override
  public byte init() {
    return init.value();
  }

  @Override
  public Netlist initialize(Netlist netlist, String path) {
    return init.applyTo(netlist, seed + path.hashCode(), "", streams);
  }

  @Override
  public HostOptions.Results open(
      Netlist netlist,
      String tag,
      Invocation.@Nullable Turn turn,
      boolean hasSdf,
      List<ChangeListener> more) {
    return new HostResults(
        this,
        netlist,
        new RunResults(tag, turn, turn == null ? 1 : turn.numberAmong(results())),
        hasSdf,
        more);
  }

  @Override
  public void say(String line) {
    streams.say(line);
  }

  /** The service by which the bridge reads these options inside vvp. */
  public static final class InsideVvp implements HostOptions.Parser {
    private final Streams streams =
        new Streams(
            InputStream.nullInputStream(),
            OutputStream.nullOutputStream(),
            new FileOutputStream(FileDescriptor.err),
            Backend.LOCAL);

    @Override
    public HostOptions parse(Path folder, List<String> command) {
      HostCommand options =
          (HostCommand)
              Main.parseQuietly(
                  WithCommand.folderOf(command, folder), command.toArray(String[]::new));
      options.streams = streams;
      options.watch.power.shareCorner(options.delays());
      return options;
    }

    @Override
    public int fail(Throwable failure) {
      return Main.fail(failure, streams, System.getenv("GATEWARP_DEBUG") != null);
    }
  }
}
