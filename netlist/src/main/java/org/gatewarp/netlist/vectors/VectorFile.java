package org.gatewarp.netlist.vectors;

import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.OptionalLong;
import org.apiguardian.api.API;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.Stimulus;

/** The stimulus in a vector file. */
@API(status = API.Status.INTERNAL)
public record VectorFile(Path file) implements Stimulus {
  @Override
  public Reader open(Netlist netlist) {
    return VectorReader.ofInputs(file, netlist);
  }

  /** Takes the file for bare lines of values. */
  @Override
  public OptionalLong expectedLength(Netlist netlist) {
    long bytes = file.toFile().length();
    return bytes == 0 ? OptionalLong.empty() : OptionalLong.of(bytes / (netlist.inputCount() + 1));
  }

  @Override
  public boolean repeatable() {
    return !Files.exists(file) || Files.isRegularFile(file);
  }
}
