package org.gatewarp.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.gatewarp.bridge.host.internal.RecordedRun;
import org.gatewarp.bridge.icarus.internal.Launch;
import org.gatewarp.netlist.text.internal.SdfFile;
import org.gatewarp.verify.signoff.internal.TestCase;

/**
 * One simulation of one design, as a dump and the words with which {@code run} would replay it. A
 * {@code why} command has the same words, so it explains the very run that was judged.
 *
 * @param design the words for the netlist and its first values
 * @param inputs those for the dump
 * @param aim says how a corner's file bears on the design, if it does
 */
record RecordedTests(
    String name,
    List<String> design,
    List<String> inputs,
    List<TestCase> tests,
    Function<SdfFile, Optional<SdfFile>> aim) {

  /** Takes what {@code with} has recorded. {@code more} are further words for the design. */
  static RecordedTests of(RecordedRun run, boolean isOnly, List<String> more) throws IOException {
    Launch launch = Launch.read(run.launchFile());
    List<String> design =
        new ArrayList<>(
            List.of(
                run.netlist().toString(),
                "--library",
                run.models().toString(),
                "--top",
                launch.module()));
    design.addAll(more);
    design.addAll(more.contains("--init") ? List.of() : List.of("--init", "x"));
    design.addAll(
        more.contains("--clock") || run.clock().isEmpty()
            ? List.of()
            : List.of("--clock", run.clock()));
    List<TestCase> tests =
        Files.exists(run.cocotbResults())
            ? TestCase.ofCocotb(run.cocotbResults())
            : TestCase.whole("simulation " + run.name());
    Usage.reject(
        tests.isEmpty(),
        "cocotb ran no test in simulation " + run.name() + ", so it shows nothing");
    return new RecordedTests(
        run.name(),
        design,
        List.of("--replay", run.ports().toString()),
        isOnly || !Files.exists(run.cocotbResults())
            ? tests
            : tests.stream()
                .map(
                    test ->
                        new TestCase(
                            test.name() + " (simulation " + run.name() + ")",
                            test.end(),
                            test.hasPassed()))
                .toList(),
        sdf -> run.place().aim(sdf, launch));
  }

  /** Returns the options of a run of it, with some more. */
  RunCommand parse(List<String> more) {
    RunCommand run =
        (RunCommand)
            Main.parseQuietly(
                Path.of(""),
                Stream.of(List.of("run"), words(more))
                    .flatMap(List::stream)
                    .toArray(String[]::new));
    run.stimulus.allowReplay(false);
    return run;
  }

  List<String> words(List<String> more) {
    return Stream.of(design, more, inputs).flatMap(List::stream).toList();
  }
}
