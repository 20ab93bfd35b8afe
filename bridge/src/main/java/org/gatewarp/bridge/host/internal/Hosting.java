package org.gatewarp.bridge.host.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.ServiceLoader;
import java.util.concurrent.Callable;
import org.gatewarp.bridge.icarus.internal.Launch;
import org.gatewarp.bridge.server.internal.Guest;
import org.gatewarp.bridge.server.internal.Place;
import org.gatewarp.bridge.server.internal.SdfRest;
import org.gatewarp.netlist.NetlistReader;
import org.gatewarp.netlist.diagnostic.Causes;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.RunFailedException;
import org.gatewarp.netlist.text.internal.SdfFile;
import org.jspecify.annotations.Nullable;

/**
 * What the VPI module calls, in a JVM inside vvp. A failure is told to the user and answered with
 * null. Each array of bytes has a file, a digest, Icarus's precision, a detail and a {@link Place},
 * as words that each end with a zero.
 */
final class Hosting {
  private static final HostOptions.Parser PARSER =
      ServiceLoader.load(HostOptions.Parser.class, Hosting.class.getClassLoader())
          .findFirst()
          .orElseThrow();

  /** The exit status after a timing violation. */
  private static final int CHECK_FAILED = 1;

  private static final List<HostedRun> RUNS = new ArrayList<>();
  private static final List<Path> DRAFTS = new ArrayList<>();
  private static final Map<String, NetlistReader.Corner> CORNERS =
      Map.of(
          "MINIMUM",
          NetlistReader.Corner.MIN,
          "TYPICAL",
          NetlistReader.Corner.TYP,
          "MAXIMUM",
          NetlistReader.Corner.MAX);
  private static Invocation.@Nullable Turn turn;
  private static int status;

  /** The testbench's dump, with or without its suffix. */
  private static String dump = "dump";

  private Hosting() {}

  private static List<String> words(byte[] bytes) {
    List<String> words = List.of(new String(bytes, UTF_8).split("\0", -1));
    return words.subList(0, words.size() - 1);
  }

  private static <T> @Nullable T attempt(Callable<T> action) {
    try {
      return action.call();
    } catch (Exception | VirtualMachineError | AssertionError e) {
      fail(e);
      return null;
    }
  }

  private static void fail(Throwable failure) {
    status =
        PARSER.fail(
            failure instanceof IOException
                ? new RunFailedException(
                    Causes.of(failure) + "; compile the testbench again", failure)
                : failure);
  }

  /** Takes note of an instance. The detail is the file that vvp runs. */
  static byte @Nullable [] add(byte[] bytes) {
    List<String> words = words(bytes);
    return attempt(
        () -> {
          Optional<Invocation> invocation = Invocation.current();
          turn = turn == null && invocation.isPresent() ? invocation.get().begin() : turn;
          Path file = Path.of(words.get(0));
          Launch launch = Launch.read(file);
          List<String> command = invocation.isPresent() ? invocation.get().command() : List.of();
          HostOptions compiled = PARSER.parse(launch.folder(), launch.command());
          boolean hasOthers = !command.isEmpty() && !command.equals(launch.command());
          if (command.isEmpty()) {
            checkHome(Path.of(words.get(3)), launch, compiled);
          }
          RUNS.add(
              new HostedRun(
                  hasOthers ? instead(compiled, command, launch) : compiled,
                  file,
                  launch,
                  Place.of(words.subList(4, words.size())),
                  Integer.parseInt(words.get(1)),
                  Integer.parseInt(words.get(2)),
                  hasOthers,
                  turn));
          return bytes;
        });
  }

  /** A copy in another folder would read the original's SDF, and replace its results. */
  private static void checkHome(Path program, Launch launch, HostOptions options)
      throws IOException {
    Path home = Path.of(launch.program());
    if (!launch.program().isEmpty()
        && (options.needsNetlist() || options.writesResults())
        && Files.isRegularFile(program)
        && !Files.isSameFile(home, program.toRealPath().resolveSibling(""))) {
      throw new InputException(
          new Diagnostic(
              null,
              program + " was compiled in " + home + ", and its options name files from there",
              "compile it again, or give the options anew with: gatewarp with OPTIONS -- vvp ..."));
    }
  }

  /**
   * Returns the options of {@code with}, unless they need the sources to be split in another way.
   */
  private static HostOptions instead(HostOptions compiled, List<String> command, Launch launch) {
    HostOptions options = PARSER.parse(Path.of(""), command);
    boolean isAnnotated = launch.traits().contains(Launch.ANNOTATED);
    if (!launch.traits().contains(Launch.CORE)
        || (!options.sdf().isEmpty() && !isAnnotated)
        || !launch.tops().containsAll(options.take())
        || !compiled.leave().containsAll(options.leave())
        || !compiled.show().containsAll(options.show())) {
      throw new InputException(
          new Diagnostic(
              null,
              launch.module()
                  + " was compiled without SDF, or with another --take, --black-box or --show, so"
                  + " the options of with cannot apply",
              "compile it again under gatewarp with, as with make -B"));
    }
    options.checkFor(
        List.of(), isAnnotated && (!options.sdf().isEmpty() || compiled.sdf().isEmpty()));
    return options;
  }

  /**
   * Takes a call of {@code $sdf_annotate}, and returns the name of a file with what is left of it
   * for Icarus. The detail is its corner.
   */
  static byte @Nullable [] annotate(byte[] bytes) {
    List<String> words = words(bytes);
    Place place = Place.of(words.subList(4, words.size()));
    String scope = place.path();
    return attempt(
        () -> {
          Path file = Path.of(words.get(0));
          List<HostedRun> concerned =
              Files.isReadable(file)
                  ? RUNS.stream()
                      .filter(
                          run ->
                              run.annotate(
                                  file,
                                  scope,
                                  CORNERS.get(words.get(3).strip().toUpperCase(Locale.ROOT))))
                      .toList()
                  : List.of();
          if (concerned.isEmpty()) {
            return words.get(0).getBytes(UTF_8);
          }
          Path rest = Files.createTempFile("gatewarp", ".sdf");
          DRAFTS.add(rest);
          SdfRest.copy(
              file,
              rest,
              place.modules().get(place.modules().size() - 1),
              instance ->
                  concerned.stream()
                      .anyMatch(
                          run ->
                              run.holds(
                                  instance.isEmpty() || instance.equals("*")
                                      ? scope
                                      : scope + "/" + instance)));
          return rest.toString().getBytes(UTF_8);
        });
  }

  /**
   * Returns an instance as it runs. Of those that have the same options, the largest writes the
   * result files, and the others put their paths into those names.
   */
  private static Guest started(HostedRun run) {
    Guest guest = run.guest();
    if (guest != null) {
      return guest;
    }
    List<HostedRun> kin =
        RUNS.stream().filter(each -> each.options.results().equals(run.options.results())).toList();
    Comparator<HostedRun> bySize = Comparator.comparingLong(each -> each.launch.cells());
    guest =
        run.start(
            run.equals(Collections.max(kin, bySize)), run.equals(Collections.max(RUNS, bySize)));
    if (RUNS.stream().allMatch(each -> each.guest() != null)) {
      RUNS.stream()
          .flatMap(each -> each.options.sdf().stream())
          .filter(sdf -> RUNS.stream().noneMatch(each -> each.uses(sdf)))
          .findFirst()
          .ifPresent(
              sdf -> {
                throw SdfFile.matchesNothing(sdf.file());
              });
    }
    return guest;
  }

  static long @Nullable [] step(int number, long[] request) {
    try {
      return started(RUNS.get(number)).step(request);
    } catch (RuntimeException | VirtualMachineError | AssertionError e) {
      fail(e);
      return null;
    }
  }

  /** Takes the name that the testbench gave its dump. */
  static byte[] dumpedTo(byte[] bytes) {
    dump = words(bytes).get(0).strip();
    return bytes;
  }

  /** Writes the results, unless a netlist has failed, and returns the status for vvp. */
  static int finish(long time) {
    DRAFTS.forEach(draft -> draft.toFile().delete());
    long cells = RUNS.stream().mapToLong(run -> run.launch.cells()).sum();
    long violations = 0;
    for (int i = 0; i < RUNS.size() && status == 0; i++) {
      HostedRun run = RUNS.get(i);
      attempt(() -> started(run));
    }
    for (HostedRun run : RUNS) {
      try (run) {
        violations +=
            status == 0
                ? Objects.requireNonNullElse(attempt(() -> run.finish(time, cells, dump)), 0L)
                : 0;
      }
    }
    status = status == 0 && violations > 0 ? CHECK_FAILED : status;
    try {
      if (turn != null) {
        turn.end(status);
      }
    } catch (IOException e) {
      fail(e);
    }
    return status;
  }
}
