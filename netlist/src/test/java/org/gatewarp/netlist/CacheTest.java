package org.gatewarp.netlist;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.gatewarp.netlist.cache.internal.CacheFolder;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class CacheTest {
  private static final Path CELLS = Path.of(System.getProperty("gatewarp.root"), "examples/cells");

  @TempDir Path folder;
  private final List<String> said = new ArrayList<>();

  @AfterEach
  void finishWriting() {
    CacheFolder.awaitWrites();
  }

  private Path cache() {
    return folder.resolve("cache");
  }

  private List<Path> entries() throws IOException {
    CacheFolder.awaitWrites();
    try (Stream<Path> files = Files.list(cache())) {
      return files.toList();
    }
  }

  private NetlistReader reader(Path netlist) {
    return new NetlistReader(List.of(netlist))
        .onWarning(warning -> said.add(warning.asWarning()))
        .onNote(note -> said.add(note.toString()))
        .onFile(file -> said.add("opened " + file));
  }

  /** Returns all that a reader gives and says. */
  private List<Object> result(NetlistReader reader) {
    said.clear();
    Netlist netlist = reader.read();
    Annotations more = netlist.annotations();
    return List.of(
        List.of(
            netlist.name(),
            netlist.fingerprint(),
            netlist.extensionsDigest(),
            netlist.sourcesDigest()),
        List.of(
            netlist.inputNames(),
            netlist.outputNames(),
            netlist.defaultPeriod(),
            netlist.signals()),
        netlist.signals().stream().map(signal -> netlist.find(signal.path())).toList(),
        more.cells().placed().stream()
            .map(cell -> cell.path() + cell.pins() + Arrays.toString(cell.nets()))
            .toList(),
        List.of(
            more.checks(), more.cells().buses(), more.cells().columns(), more.cells().boundary()),
        said.stream().sorted().toList());
  }

  /** Holds a first and a second reading through the cache against one without. */
  private void check(Supplier<NetlistReader> reader) throws IOException {
    List<Object> expected = result(reader.get());
    assertThat(result(reader.get().cache(cache()))).isEqualTo(expected);
    List<Object> files = fileKeys();
    assertThat(result(reader.get().cache(cache()))).isEqualTo(expected);
    assertThat(fileKeys())
        .as("the second reading writes nothing")
        .isNotEmpty()
        .containsExactlyInAnyOrderElementsOf(files);
  }

  private List<Object> fileKeys() throws IOException {
    List<Object> keys = new ArrayList<>();
    for (Path file : entries()) {
      keys.add(Files.readAttributes(file, BasicFileAttributes.class).fileKey());
    }
    return keys;
  }

  private NetlistReader divider() {
    return reader(CELLS.resolve("divider.v")).liberty(CELLS.resolve("tiny.lib"));
  }

  private NetlistReader timed(NetlistReader.Corner corner) {
    return divider().sdf(CELLS.resolve("divider.sdf"), corner);
  }

  @Test
  void eachOptionHasAnEntryOfItsOwn() throws IOException {
    List<Supplier<NetlistReader>> readers =
        List.of(
            this::divider,
            () -> divider().bridged(),
            () -> divider().timedInputs(),
            () -> divider().inputDelay(3),
            () -> divider().define("A=1"),
            () -> divider().clock(Clock.parse("clk=40")),
            () -> timed(NetlistReader.Corner.MIN),
            () -> timed(NetlistReader.Corner.MAX),
            () -> timed(NetlistReader.Corner.MAX).violationX(),
            () -> timed(NetlistReader.Corner.MAX).noChecks("*"));
    for (Supplier<NetlistReader> reader : readers) {
      check(reader);
    }
    assertThat(entries()).hasSameSizeAs(readers);
  }

  @Test
  void aLargeDesignComesBackWithItsWarnings() throws IOException {
    StringBuilder text = new StringBuilder("module t(input n0, output n9000); wire loose;\n");
    for (int i = 0; i < 9000; i++) {
      text.append("NAND2 g" + i + " (.A(n" + i + "), .B(loose), .Y(n" + (i + 1) + "));\n");
    }
    Path netlist = Files.writeString(folder.resolve("t.v"), text + "endmodule");
    check(() -> reader(netlist).liberty(CELLS.resolve("tiny.lib")));
    assertThat(said).anyMatch(line -> line.contains("warning") && line.contains("loose"));
  }

  @Test
  void anyFileThatWouldBeReadOtherwiseCounts() throws IOException {
    Path near = Files.createDirectory(folder.resolve("near"));
    Path far = Files.createDirectory(folder.resolve("far"));
    Path netlist =
        Files.writeString(
            folder.resolve("t.v"),
            "`include \"gate.vh\"\n"
                + "module t(input a, b, output y); `GATE (n, a, b); part p(n, y); endmodule");
    Supplier<NetlistReader> reader =
        () -> reader(netlist).includeFolder(near).includeFolder(far).library(near).library(far);
    Path macro = Files.writeString(far.resolve("gate.vh"), "`define GATE and");
    Files.writeString(
        far.resolve("part.v"), "module part(input a, output y); not (y, a); endmodule");
    Set<String> netlists = new HashSet<>();
    FileTime written = Files.getLastModifiedTime(macro);
    for (int step = 0; step < 4; step++) {
      switch (step) {
        case 1 -> Files.setLastModifiedTime(Files.writeString(macro, "`define GATE xor"), written);
        case 2 -> Files.writeString(near.resolve("gate.vh"), "`define GATE nor");
        case 3 ->
            Files.writeString(
                near.resolve("part.v"), "module part(input a, output y); buf (y, a); endmodule");
        default -> {}
      }
      check(reader);
      netlists.add(reader.get().cache(cache()).read().fingerprint());
    }
    assertThat(netlists).hasSize(4);
  }

  @Test
  void damageChangesNoResult() throws IOException {
    check(this::divider);
    Path entry = entries().get(0);
    byte[] good = Files.readAllBytes(entry);
    Random random = new Random(1);
    for (int trial = 0; trial < 20; trial++) {
      byte[] bad =
          Arrays.copyOf(good, trial % 2 == 0 ? good.length : 1 + random.nextInt(trial * trial * 9));
      bad[random.nextInt(bad.length)] ^= (byte) (1 << random.nextInt(8));
      Files.write(entry, bad);
      check(this::divider);
    }
    Path file = Files.writeString(folder.resolve("file"), "");
    assertThat(result(divider().cache(file.resolve("cache")))).isEqualTo(result(divider()));
  }

  @Test
  @EnabledOnOs({OS.LINUX, OS.MAC})
  void itIsPrivate() throws IOException {
    check(this::divider);
    assertThat(Files.getPosixFilePermissions(cache()))
        .isEqualTo(PosixFilePermissions.fromString("rwx------"));
    assertThat(Files.getPosixFilePermissions(entries().get(0)))
        .isEqualTo(PosixFilePermissions.fromString("rw-------"));
    String name = entries().get(0).getFileName().toString().replace(".entry", "");
    CacheFolder shared = new CacheFolder(cache(), CacheFolder.MOST_BYTES);
    assertThat(shared.read(name)).isPresent();
    Files.setPosixFilePermissions(cache(), PosixFilePermissions.fromString("rwxrwxrwx"));
    assertThat(shared.read(name)).isEmpty();
    shared.write("other", out -> {});
    assertThat(entries()).hasSize(1);
  }

  @Test
  void theEntriesUsedLongestAgoMakeRoom() throws IOException {
    CacheFolder small = new CacheFolder(cache(), 7 << 20);
    for (String name : List.of("a", "b", "c")) {
      small.write(name, out -> out.write(ByteBuffer.allocate(2 << 20)));
      CacheFolder.awaitWrites();
      Files.setLastModifiedTime(
          cache().resolve(name + ".entry"), FileTime.fromMillis(1000L * name.charAt(0)));
    }
    assertThat(small.read("a")).isPresent();
    small.write("d", out -> out.write(ByteBuffer.allocate(2 << 20)));
    small.write("huge", out -> out.write(ByteBuffer.allocate(4 << 20)));
    assertThat(entries())
        .map(file -> file.getFileName().toString())
        .containsExactlyInAnyOrder("a.entry", "c.entry", "d.entry");
  }
}
