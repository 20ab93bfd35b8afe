package org.gatewarp.netlist.vectors;

import java.nio.file.Files;
import java.nio.file.Path;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.Stimulus;

/** The stimulus in a vector file. */
public record VectorFile(Path file) implements Stimulus {
  @Override
  public Reader open(Netlist netlist) {
    return VectorReader.ofInputs(file, netlist);
  }

  @Override
  public boolean repeatable() {
    return !Files.exists(file) || Files.isRegularFile(file);
  }
}
