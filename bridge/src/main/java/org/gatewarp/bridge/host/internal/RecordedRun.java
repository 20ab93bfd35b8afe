package org.gatewarp.bridge.host.internal;

import java.io.File;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.gatewarp.bridge.icarus.internal.Launch;
import org.gatewarp.bridge.server.internal.Place;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.diagnostic.RunFailedException;
import org.gatewarp.netlist.text.ResultFile;
import org.gatewarp.simulator.output.FstWriter;
import org.gatewarp.simulator.output.VcdWriter;

/**
 * What one instance of a netlist has done in one simulation, in files that outlast the command.
 *
 * <pre>
 * NAME.fst     its ports
 * NAME.place   its launch file, its clock and its {@link Place}; each word ends with a zero
 * NAME.xml     cocotb's results, if that ran the tests
 * LAUNCH...    copies of its launch file, netlist and models, which several may share
 * </pre>
 *
 * @param name the simulation's number, and the instance's path unless it is the largest
 * @param clock the port by which its outputs are best compared, or ""
 */
public record RecordedRun(Path folder, String name, Path launchFile, String clock, Place place) {
  private static final String PLACE = ".place";

  /** The files of one as it runs. They appear only if it ends. */
  static final class Recorder implements AutoCloseable {
    final FstWriter ports;
    private final RecordedRun run;
    private final ResultFile file;
    private final long begun = System.currentTimeMillis();

    Recorder(RecordedRun run, Netlist netlist) {
      this.run = run;
      file = ResultFile.create(run.ports());
      List<String> names =
          Stream.concat(netlist.inputNames().stream(), netlist.outputNames().stream()).toList();
      ports =
          new FstWriter(
              netlist,
              file.stream(),
              run.ports().toString(),
              new VcdWriter.Selection(names, 0, Long.MAX_VALUE));
    }

    /** Takes the files of the launch that it was started with. */
    void finish(Path launch) {
      file.rewriteStart(ports.header());
      file.commit();
      copy(launch, run.launchFile);
      copy(Launch.netlistOf(launch), run.netlist());
      copy(Launch.modelsOf(launch), run.models());
      File results =
          new File(Objects.requireNonNullElse(System.getenv("COCOTB_RESULTS_FILE"), "results.xml"));
      // A file's time may be rounded down to a second.
      if (Stream.of("MODULE", "COCOTB_TEST_MODULES").anyMatch(System.getenv()::containsKey)
          && results.lastModified() >= begun / 1000 * 1000) {
        copy(results.toPath(), run.cocotbResults());
      }
      ResultFile.write(
          run.folder.resolve(run.name + PLACE),
          out -> {
            out.write(run.launchFile.getFileName() + "\0" + run.clock + "\0");
            for (int level = 0; level < run.place.names().size(); level++) {
              out.write(
                  run.place.names().get(level) + "\0" + run.place.modules().get(level) + "\0");
            }
          });
    }

    private static void copy(Path from, Path to) {
      try (ResultFile copy = ResultFile.create(to)) {
        Files.copy(from, copy.stream());
        copy.commit();
      } catch (IOException e) {
        throw RunFailedException.writing(to, e);
      }
    }

    @Override
    public void close() {
      file.close();
    }
  }

  /** Makes a folder ready, without the files of any earlier ones. */
  public static void clear(Path folder) {
    for (File file :
        Objects.requireNonNullElse(ResultFile.folder(folder).toFile().listFiles(), new File[0])) {
      if (file.getName()
              .matches(
                  "\\d+(\\..*)?\\.(fst|place|xml)|.*\\.[0-9a-f]{16}(\\.core\\.v|\\.models\\.v)?")
          && !file.delete()) {
        throw new RunFailedException("cannot remove the earlier recording " + file);
      }
    }
  }

  /** Returns those in a folder, in the order of their simulations. */
  public static List<RecordedRun> in(Path folder) throws IOException {
    List<RecordedRun> all = new ArrayList<>();
    try (DirectoryStream<Path> files = Files.newDirectoryStream(folder, "[0-9]*" + PLACE)) {
      for (Path file : files) {
        List<String> words = List.of(Files.readString(file).split("\0", -1));
        String name = file.getFileName().toString();
        all.add(
            new RecordedRun(
                folder,
                name.substring(0, name.length() - PLACE.length()),
                folder.resolve(words.get(0)),
                words.get(1),
                Place.of(words.subList(2, words.size() - 1))));
      }
    }
    all.sort(
        Comparator.comparingInt((RecordedRun run) -> run.name.split("\\.", 2)[0].length())
            .thenComparing(RecordedRun::name));
    return all;
  }

  public Path ports() {
    return folder.resolve(name + ".fst");
  }

  public Path cocotbResults() {
    return folder.resolve(name + ".xml");
  }

  public Path netlist() {
    return Launch.netlistOf(launchFile);
  }

  public Path models() {
    return Launch.modelsOf(launchFile);
  }
}
