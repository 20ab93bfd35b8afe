package org.gatewarp.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.gatewarp.bridge.host.internal.Takeover;
import org.gatewarp.bridge.icarus.internal.BridgeModule;
import org.gatewarp.bridge.icarus.internal.Icarus;
import org.gatewarp.bridge.icarus.internal.Launch;
import org.gatewarp.bridge.icarus.internal.VpiBuilder;
import org.gatewarp.bridge.source.internal.Remainder;
import org.gatewarp.bridge.source.internal.Split;
import org.gatewarp.bridge.source.internal.Survey;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.NetlistReader;
import org.gatewarp.netlist.circuit.internal.CellFacts;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.RunFailedException;
import org.gatewarp.netlist.text.ResultFile;
import org.gatewarp.netlist.text.internal.SdfFile;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/**
 * {@code gatewarp bridge}. Verilog that Icarus could run by itself is split as {@code gatewarp
 * iverilog} splits it. Any other netlist is taken whole.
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
final class BridgeCommand extends HostCommand implements Callable<Integer> {
  private static final String HEADER =
      "// Written by gatewarp bridge. Run it with: vvp -M FOLDER -m gatewarp\n";

  @Mixin private NetlistOptions source;

  @Option(names = "--out", paramLabel = "DIR", required = true)
  private Path folder = Path.of("");

  /** The modules of release 0121070 start the command again with this. */
  @Option(names = "--serve", hidden = true)
  private boolean stale;

  @Spec private CommandSpec command;

  private final Set<String> boxes = new LinkedHashSet<>();

  @Override
  List<Path> liberty() {
    return source.liberty();
  }

  @Override
  DelayOptions delays() {
    return source.delays;
  }

  @Override
  public List<String> take() {
    return List.of();
  }

  @Override
  public Netlist readWhole() {
    return source.read(streams, NetlistReader::bridged);
  }

  @Override
  public Integer call() {
    Usage.reject(
        stale, "an earlier release wrote this module; run gatewarp bridge and iverilog again");
    checkOptions();
    source.checkDistinct(source.files(), watch.results());
    checkFor(List.of(), !sdf().isEmpty());
    List<String> arguments = source.forIcarus();
    try (Icarus icarus = new Icarus(arguments)) {
      Survey survey = icarus.compiles() ? icarus.survey(source.top()) : null;
      List<String> tops =
          survey == null ? List.of() : survey.rootNames(source.top(), icarus.libraries()::contains);
      boolean splits =
          survey != null
              && tops.size() == 1
              && survey.missing(tops, icarus.libraries()::contains, delays().boxes).isEmpty();
      Path verilog = splits ? writeSplit(icarus, requireNonNull(survey), tops) : writeWhole();
      VpiBuilder.install(folder, cache());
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
    } catch (IOException e) {
      throw RunFailedException.writing(folder, e);
    }
  }

  private List<String> words() {
    List<String> given = command.commandLine().getParseResult().expandedArgs();
    return given.get(0).equals(command.name())
        ? given
        : Stream.concat(Stream.of(command.name()), given.stream()).toList();
  }

  /** Returns the file for a module, which must be no other of the command's. */
  private Path fileOf(String module, List<String> sources) {
    Path verilog = folder.resolve(module.replaceAll("[^\\w$-]", "_") + ".v");
    List<@Nullable Path> read = source.filesRead();
    sources.forEach(file -> read.add(Path.of(file)));
    Usage.checkDistinct(read, Stream.concat(Stream.of(verilog), watch.results().stream()).toList());
    return verilog;
  }

  private Path writeSplit(Icarus icarus, Survey survey, List<String> top) throws IOException {
    Path verilog = fileOf(top.get(0), survey.files());
    Split split =
        new Split(
            survey,
            new Split.Wishes(
                top,
                icarus.libraries(),
                top,
                delays().boxes,
                show,
                Set.of(),
                !delays().sdf.isEmpty(),
                "1ns/1ps"));
    Takeover takeover =
        new Takeover(
            this,
            split,
            Takeover.template(
                this, survey, Path.of("").toAbsolutePath(), "", words(), Set.of(), top),
            folder);
    String text = new Remainder(split, takeover.prepare()).ofRoot(boxes::add);
    delays()
        .boxes
        .forEach(
            box ->
                Usage.reject(
                    !boxes.contains(box),
                    "the design has no instance of a Verilog module "
                        + Diagnostic.quote(box)
                        + " to be a black box"));
    ResultFile.folder(folder);
    try (ResultFile file = ResultFile.create(verilog)) {
      file.stream().write((HEADER + text + "\n").getBytes(ISO_8859_1));
      file.commit();
    }
    takeover.report(false);
    return verilog;
  }

  private Path writeWhole() {
    Usage.noEffect(
        show.isEmpty() ? null : show, "--show", "on a netlist whose cells have no Verilog models");
    Netlist netlist = readWhole();
    Path verilog = fileOf(netlist.name(), List.of());
    Path file = verilog.resolveSibling(verilog.getFileName() + ".launch").toAbsolutePath();
    ResultFile.folder(folder);
    open(netlist, "", null, true, List.of()).close();
    CellFacts facts = netlist.annotations().cells();
    if (!facts.unused().sdfFiles().isEmpty()) {
      throw SdfFile.matchesNothing(facts.unused().sdfFiles().get(0));
    }
    List<String> java = java();
    java.add("-Duser.dir=" + Path.of("").toAbsolutePath());
    new Launch(
            java,
            Path.of("").toAbsolutePath(),
            "",
            words(),
            netlist.name(),
            facts.placed().size(),
            Set.of(),
            Set.of(),
            List.of(),
            List.of(),
            Set.of())
        .write(file);
    ResultFile.write(
        verilog, out -> out.write(HEADER + new BridgeModule(netlist, null).module(file)));
    facts.boundary().boxes().forEach(box -> boxes.add(box.type()));
    return verilog;
  }
}
