package org.gatewarp.bridge.host.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.ServiceLoader;
import java.util.concurrent.Callable;
import org.gatewarp.bridge.icarus.internal.Launch;
import org.gatewarp.bridge.server.internal.Place;
import org.gatewarp.bridge.server.internal.SdfRest;
import org.gatewarp.netlist.diagnostic.Causes;
import org.gatewarp.netlist.diagnostic.RunFailedException;
import org.jspecify.annotations.Nullable;

/**
 * What the VPI module calls, in a JVM inside vvp. A failure is told to the user and answered with
 * null. Each array of bytes has a file, a digest, Icarus's precision and a {@link Place}, as words
 * that each end with a zero.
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
  private static int status;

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

  /**
   * Takes note of an instance. The first writes the result files, and the others put their paths
   * into those names.
   */
  static byte @Nullable [] add(byte[] bytes) {
    List<String> words = words(bytes);
    return attempt(
        () -> {
          Path file = Path.of(words.get(0));
          Launch launch = Launch.read(file);
          Place place = Place.of(words.subList(3, words.size()));
          boolean first =
              RUNS.stream().noneMatch(run -> run.launch.command().equals(launch.command()));
          RUNS.add(
              new HostedRun(
                  PARSER.parse(launch.folder(), launch.command()),
                  file,
                  launch,
                  place,
                  Integer.parseInt(words.get(1)),
                  Integer.parseInt(words.get(2)),
                  first));
          return bytes;
        });
  }

  /**
   * Takes a call of {@code $sdf_annotate}, and returns the name of a file with what is left of it
   * for Icarus.
   */
  static byte @Nullable [] annotate(byte[] bytes) {
    List<String> words = words(bytes);
    Place place = Place.of(words.subList(3, words.size()));
    String scope = place.path();
    return attempt(
        () -> {
          Path file = Path.of(words.get(0));
          List<HostedRun> concerned =
              Files.isReadable(file)
                  ? RUNS.stream().filter(run -> run.annotate(file, scope)).toList()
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

  private static HostedRun largest() {
    return Collections.max(RUNS, Comparator.comparingLong(run -> run.launch.cells()));
  }

  static long @Nullable [] step(int number, long[] request) {
    try {
      HostedRun run = RUNS.get(number);
      return run.guest(() -> run.equals(largest())).step(request);
    } catch (RuntimeException | VirtualMachineError | AssertionError e) {
      fail(e);
      return null;
    }
  }

  /** Writes the results, unless a netlist has failed, and returns the status for vvp. */
  static int finish(long time) {
    DRAFTS.forEach(draft -> draft.toFile().delete());
    long cells = RUNS.stream().mapToLong(run -> run.launch.cells()).sum();
    long violations = 0;
    for (HostedRun run : RUNS) {
      try (run) {
        violations +=
            status == 0
                ? Objects.requireNonNullElse(attempt(() -> run.finish(time, cells)), 0L)
                : 0;
      }
    }
    return status == 0 && violations > 0 ? CHECK_FAILED : status;
  }
}
