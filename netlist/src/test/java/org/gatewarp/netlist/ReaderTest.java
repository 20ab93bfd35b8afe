package org.gatewarp.netlist;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;

/** A test that writes its own small files, and judges them by a {@link PlainRun}. */
public abstract class ReaderTest {
  protected static final Path CELLS =
      Path.of(System.getProperty("gatewarp.root"), "examples/cells");

  @TempDir protected Path folder;
  protected final List<String> warnings = new ArrayList<>();

  protected Path file(String name, String text) {
    try {
      Files.createDirectories(folder.resolve(name).getParent());
      return Files.writeString(folder.resolve(name), text);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  protected Netlist read(String name, String text) {
    return Netlist.read(file(name, text));
  }

  protected NetlistReader verilog(String text) {
    return new NetlistReader(List.of(file("t.v", text)))
        .onWarning(warning -> warnings.add(warning.toString()));
  }

  /** Returns a reader of a module {@code t} in the examples' Liberty cells. */
  protected NetlistReader inCells(String ports, String body) {
    return verilog("module t(" + ports + ");\n" + body + "\nendmodule")
        .liberty(CELLS.resolve("tiny.lib"));
  }

  protected NetlistReader liberty(String verilog, String cells) {
    return verilog(verilog).liberty(file("t.lib", "library (t) {\n" + cells + "\n}"));
  }

  protected static List<String> outputs(Netlist netlist, String... vectors) {
    return PlainRun.outputs(netlist, List.of(vectors), Logic.ZERO);
  }

  protected static String outputs(NetlistReader reader, String vectors) {
    return outputs(reader, vectors, Logic.ZERO);
  }

  protected static String outputs(NetlistReader reader, String vectors, byte init) {
    return String.join(" ", PlainRun.outputs(reader.read(), List.of(vectors.split(" ")), init));
  }
}
