package org.gatewarp.netlist.vectors.internal;

import java.io.Reader;
import java.nio.file.Path;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.Stimulus;
import org.gatewarp.netlist.vectors.VectorFile;
import org.gatewarp.netlist.vectors.VectorReader;

/** A vector for each cycle of a dump. {@code scope} is "" if it is to be found. */
public record DumpVectors(Path file, String scope) implements Stimulus {
  @Override
  public Reader open(Netlist netlist) {
    return VectorReader.ofInputs(file, netlist, scope);
  }

  @Override
  public boolean repeatable() {
    return new VectorFile(file).repeatable();
  }

  @Override
  public boolean movesWithinCycles(Netlist netlist) {
    boolean former = netlist.annotations().cells().columns().hasChanged() && !opensAsItIs(netlist);
    return netlist.isExplicit()
        && !former
        && (!repeatable() || DumpRows.hasMoves(file, netlist, scope));
  }

  private boolean opensAsItIs(Netlist netlist) {
    try (Reader reader = open(netlist)) {
      return reader instanceof Moving;
    }
  }
}
