package org.gatewarp.bridge.host.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.gatewarp.bridge.icarus.internal.BridgeModule;
import org.gatewarp.bridge.icarus.internal.Launch;
import org.gatewarp.bridge.source.internal.Core;
import org.gatewarp.bridge.source.internal.Losses;
import org.gatewarp.bridge.source.internal.Split;
import org.gatewarp.bridge.source.internal.Survey;
import org.gatewarp.netlist.Fingerprint;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.circuit.internal.Boundary;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Location;
import org.gatewarp.netlist.text.ResultFile;
import org.gatewarp.netlist.text.internal.SdfFile;

/**
 * Makes the cores of some sources ready for vvp. Each is read as a netlist, and whatever the reader
 * turns down is left to Icarus before it is tried again.
 */
public final class Takeover {
  /** The reader reports its errors twenty at a time, and a syntax error alone. */
  private static final int MOST_TRIES = 12;

  private static final int MOST_NAMED = 4;

  /** A compiled file that was renamed still needs its own, so this many earlier files are kept. */
  private static final int MOST_EARLIER_FILES = 24;

  private final HostOptions options;
  private final Split split;
  private final Launch template;
  private final Path folder;
  private final List<String> named;
  private final Map<Core, String> wiring = new LinkedHashMap<>();
  private final Set<String> warnings = new LinkedHashSet<>();
  private final Set<String> refusals = new LinkedHashSet<>();

  /**
   * The files that the cores have now, and the SDF files that have nothing for the last of them.
   */
  private final Set<Path> written = new HashSet<>();

  private List<String> idle = List.of();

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
      String program,
      List<String> command,
      Set<String> traits,
      List<String> named) {
    return new Launch(
        options.java(),
        from,
        program,
        command,
        "",
        0,
        traits,
        survey.modules(),
        List.of(),
        named,
        Set.of());
  }

  /** Returns each core with its wiring, on one line. */
  public Map<Core, String> prepare() throws IOException {
    boolean done = false;
    for (int tries = 1; !done; tries++) {
      wiring.clear();
      warnings.clear();
      written.clear();
      List<Core> cores = split.cores();
      List<String> tops = Stream.concat(named.stream(), cores.stream().map(Core::name)).toList();
      done = true;
      for (Core core : cores) {
        if (!prepare(core, tops)) {
          done = false;
          if (tries >= MOST_TRIES) {
            core.refuse(core.name(), "too many of its statements are turned down");
          }
        }
      }
    }
    if (wiring.size() == 1 && !idle.isEmpty()) {
      throw SdfFile.matchesNothing(idle.get(0));
    }
    if (!template.program().isEmpty()) {
      dropOldFiles();
    }
    return wiring;
  }

  private void dropOldFiles() {
    Stream.of(Objects.requireNonNullElse(folder.toFile().listFiles(), new File[0]))
        .filter(file -> !written.contains(file.toPath()) && !file.getName().endsWith(".vpi"))
        .sorted(Comparator.comparingLong(File::lastModified).reversed())
        .skip(MOST_EARLIER_FILES)
        .forEach(File::delete);
  }

  /**
   * Under {@code with}, a core's files are named by all that is in them, so that a compiled file
   * finds its own or none. A folder from {@code bridge} is meant to be written again.
   */
  private Path fileFor(Core core, Launch launch) {
    Fingerprint digest = new Fingerprint().add(launch.tops().get(0)).add(core.name());
    if (!launch.program().isEmpty()) {
      digest.add(launch.toString()).add(core.netlist()).add(core.models());
    }
    return ResultFile.folder(folder)
        .resolve(
            core.name().replaceAll("[^\\w$-]", "_")
                + "."
                + digest.hex().substring(0, Long.BYTES * 2));
  }

  private boolean prepare(Core core, List<String> tops) throws IOException {
    Set<String> traits = new TreeSet<>(template.traits());
    traits.add(Launch.CORE);
    if (split.annotated) {
      traits.add(Launch.ANNOTATED);
    }
    core.passingZ().forEach(port -> traits.add(Launch.PASSES_Z + port));
    Launch launch =
        new Launch(
            template.java(),
            template.folder(),
            template.program(),
            template.command(),
            core.name(),
            core.cells(),
            traits,
            template.defined(),
            core.modules(),
            tops,
            new LinkedHashSet<>(core.left()));
    Path file = fileFor(core, launch);
    written.addAll(List.of(file, Launch.netlistOf(file), Launch.modelsOf(file)));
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
              null,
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
    unfit.forEach(
        type -> core.refuse(type, "it does not come down to a table with delays at its outputs"));
    idle = netlist.annotations().cells().unused().sdfFiles();
    if (unfit.isEmpty()) {
      if (wiring.isEmpty()) {
        // This shows now whether the results can be written, and keeps none of them.
        options.open(netlist, "", null, true, List.of()).close();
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
        core.refuseLine(ofModels, where.line(), error.cause());
      } else if (options.sdf().isEmpty() && failure.diagnostics().size() == 1) {
        core.refuse(core.name(), error.cause());
      } else if (where != null || failure.diagnostics().size() == 1) {
        throw failure;
      }
    }
    refusals.add(failure.diagnostics().get(0).cause());
  }

  /** Says why there are no cores. */
  String whyNothing() {
    String cause =
        Losses.of(split, List.of()).keySet().stream()
            .findFirst()
            .or(() -> refusals.stream().findFirst())
            .orElse("");
    return named.isEmpty()
        ? "no netlist has "
            + Split.FEWEST_CELLS
            + " cells that can be taken; --take names a smaller one"
            + (cause.isEmpty() || cause.endsWith("not taken") ? "" : " (" + cause + ")")
        : "there is nothing in "
            + some(named.stream())
            + " that can be taken"
            + (cause.isEmpty() ? "" : " (" + cause + ")");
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
      if (options.needsNetlist()) {
        throw new InputException(
            "--sdf and the result files cannot apply, as " + Diagnostic.printable(whyNothing()));
      }
      options.say("gatewarp: left all to Icarus, as " + Diagnostic.printable(whyNothing()));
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
    if (split.annotated) {
      Losses.of(split, wiring.keySet())
          .forEach(
              (cause, instances) ->
                  options.warn(
                      instances.size()
                          + " cells stay in Icarus, with no timing checks and no "
                          + (options.sdf().isEmpty() ? "wire delays" : "delays from --sdf")
                          + ", as "
                          + Diagnostic.printable(cause)
                          + ": "
                          + some(instances.stream())));
    }
    if (dumps && !options.writesWaves()) {
      options.say(
          "gatewarp: $dumpvars does not reach the nets inside; --fst FILE has them beside it");
    }
  }

  private static String some(Stream<String> names) {
    List<String> all = names.toList();
    return Diagnostic.printable(String.join(", ", all.subList(0, Math.min(MOST_NAMED, all.size()))))
        + (all.size() > MOST_NAMED ? " and " + (all.size() - MOST_NAMED) + " more" : "");
  }
}
