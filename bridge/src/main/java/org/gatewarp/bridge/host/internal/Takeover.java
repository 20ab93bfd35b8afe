package org.gatewarp.bridge.host.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.gatewarp.bridge.icarus.internal.BridgeModule;
import org.gatewarp.bridge.icarus.internal.Launch;
import org.gatewarp.bridge.source.internal.Core;
import org.gatewarp.bridge.source.internal.Split;
import org.gatewarp.bridge.source.internal.Survey;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.circuit.internal.Boundary;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Location;
import org.gatewarp.netlist.sdf.SdfReader;
import org.gatewarp.netlist.text.ResultFile;

/**
 * Makes the cores of some sources ready for vvp. Each is read as a netlist, and whatever the reader
 * turns down is left to Icarus before it is tried again.
 */
public final class Takeover {
  /** The reader reports its errors twenty at a time, and a syntax error alone. */
  private static final int MOST_TRIES = 12;

  private static final int MOST_NAMED = 4;

  private final HostOptions options;
  private final Split split;
  private final Launch template;
  private final Path folder;
  private final List<String> named;
  private final Map<Core, String> wiring = new LinkedHashMap<>();
  private final Set<String> warnings = new LinkedHashSet<>();
  private final Set<String> refusals = new LinkedHashSet<>();

  /**
   * @param template has what all the cores' launches share
   * @param folder gets their files
   */
  public Takeover(HostOptions options, Split split, Launch template, Path folder) {
    this.options = options;
    this.split = split;
    this.template = template;
    this.folder = folder.toAbsolutePath();
    named = template.tops();
  }

  /** Returns a launch with what is the same for all the cores of a command. */
  public static Launch template(
      HostOptions options,
      Survey survey,
      Path from,
      List<String> command,
      Set<String> traits,
      List<String> named) {
    List<String> designs =
        options.sdf().stream()
            .map(each -> Files.isRegularFile(each.file()) ? SdfReader.designOf(each.file()) : "")
            .map(name -> survey.defines(name) ? name : "")
            .toList();
    return new Launch(
        options.java(), from, command, "", 0, traits, designs, List.of(), named, Set.of());
  }

  /** Returns each core with its wiring, on one line. */
  public Map<Core, String> prepare() throws IOException {
    boolean done = false;
    for (int tries = 1; !done; tries++) {
      wiring.clear();
      warnings.clear();
      List<Core> cores = split.cores();
      List<String> tops = Stream.concat(named.stream(), cores.stream().map(Core::name)).toList();
      done = true;
      for (Core core : cores) {
        if (!prepare(core, tops)) {
          done = false;
          if (tries >= MOST_TRIES) {
            core.refuse(core.name());
          }
        }
      }
    }
    return wiring;
  }

  private boolean prepare(Core core, List<String> tops) throws IOException {
    String name = core.name().replaceAll("[^\\w$-]", "_");
    Path file =
        ResultFile.folder(folder)
            .resolve(
                name + "." + Integer.toHexString((tops.get(0) + " " + core.name()).hashCode()));
    Set<String> traits = new TreeSet<>(template.traits());
    traits.add(Launch.CORE);
    core.passingZ().forEach(port -> traits.add(Launch.PASSES_Z + port));
    Launch launch =
        new Launch(
            template.java(),
            template.folder(),
            template.command(),
            core.name(),
            core.cells(),
            traits,
            template.designs(),
            core.modules(),
            tops,
            new LinkedHashSet<>(core.left()));
    Files.writeString(Launch.netlistOf(file), core.netlist(), ISO_8859_1);
    Files.writeString(Launch.modelsOf(file), core.models(), ISO_8859_1);
    Netlist netlist;
    try {
      netlist =
          Cores.read(
              options,
              file,
              launch,
              Cores.sdfFor(options.sdf(), launch),
              warning -> warnings.add(warning.asWarning()));
    } catch (InputException e) {
      refuse(core, file, e);
      return false;
    }
    Boundary boundary = netlist.annotations().cells().boundary();
    List<String> unfit =
        Stream.concat(
                boundary.boxes().stream().map(Boundary.Box::type), boundary.pathless().stream())
            .distinct()
            .toList();
    unfit.forEach(core::refuse);
    if (unfit.isEmpty()) {
      if (wiring.isEmpty()) {
        // This shows now whether the results can be written, and keeps none of them.
        options.open(netlist, "", true).close();
      }
      launch.write(file);
      wiring.put(core, new BridgeModule(netlist, core).wiring(file).replace('\n', ' '));
    }
    return unfit.isEmpty();
  }

  /** An error in an SDF file is the user's to mend. */
  private void refuse(Core core, Path file, InputException failure) {
    for (Diagnostic error : failure.diagnostics()) {
      Location where = error.location();
      boolean ofModels = where != null && where.file().equals(Launch.modelsOf(file).toString());
      if (where != null && (ofModels || where.file().equals(Launch.netlistOf(file).toString()))) {
        core.refuseLine(ofModels, where.line());
      } else if (options.sdf().isEmpty() && failure.diagnostics().size() == 1) {
        core.refuse(core.name());
      } else if (where != null || failure.diagnostics().size() == 1) {
        throw failure;
      }
    }
    refusals.add(failure.diagnostics().get(0).cause());
  }

  /** Says what was taken and what was left. */
  public void report(boolean dumps) {
    warnings.forEach(options::say);
    split
        .unshown()
        .forEach(
            pattern ->
                options.warn("no net of a netlist matches --show " + Diagnostic.quote(pattern)));
    String why =
        refusals.isEmpty() ? "" : " (" + Diagnostic.printable(refusals.iterator().next()) + ")";
    if (wiring.isEmpty()) {
      options.say(
          "gatewarp: left all to Icarus, as "
              + (named.isEmpty()
                  ? "no netlist has " + Split.FEWEST_CELLS + " cells"
                  : "there is nothing in " + some(named.stream()))
              + " that can be taken"
              + why
              + (options.writesResults() || !options.sdf().isEmpty()
                  ? "; so --sdf and the result files have no effect"
                  : ""));
      return;
    }
    long cells = wiring.keySet().stream().mapToLong(Core::cells).sum();
    Map<String, Long> left = new LinkedHashMap<>();
    wiring
        .keySet()
        .forEach(
            core -> core.leftByType().forEach((type, count) -> left.merge(type, count, Long::sum)));
    options.say(
        String.format(
            Locale.ROOT,
            "gatewarp: took %,d cell%s of %s; Icarus keeps %s%s",
            cells,
            cells == 1 ? "" : "s",
            some(wiring.keySet().stream().map(Core::name)),
            left.isEmpty()
                ? "the other modules"
                : some(left.entrySet().stream().map(each -> each.getValue() + " " + each.getKey()))
                    + ", and the other modules",
            why));
    if (!options.sdf().isEmpty() && wiring.keySet().stream().anyMatch(Core::leavesTimedCells)) {
      options.warn("the cells that stay in Icarus get no delays from --sdf");
    }
    if (dumps && !options.writesWaves()) {
      options.say("gatewarp: $dumpvars does not reach the nets inside; --fst FILE has them");
    }
  }

  private static String some(Stream<String> names) {
    List<String> all = names.toList();
    return Diagnostic.printable(String.join(", ", all.subList(0, Math.min(MOST_NAMED, all.size()))))
        + (all.size() > MOST_NAMED ? " and " + (all.size() - MOST_NAMED) + " more" : "");
  }
}
