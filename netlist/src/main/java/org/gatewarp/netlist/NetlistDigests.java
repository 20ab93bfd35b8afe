package org.gatewarp.netlist;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.gatewarp.netlist.cell.Cell;

/** The digests by which stored files name a netlist. None of them may ever change. */
final class NetlistDigests {
  private NetlistDigests() {}

  /**
   * Hashes what the user gave, and the numbering of the nets, by which a saved state is laid out.
   * It is "" if the former is not known.
   */
  static String ofSources(Netlist netlist, Origin origin) {
    return origin.given().isEmpty()
        ? ""
        : wiring(netlist, net -> new long[0]).add(origin.given()).hex();
  }

  /** Hashes the cells as release 7d428a8 packed them, with some conditions taken to hold. */
  static String ofPacking(Netlist netlist, List<long[]> unread) {
    Circuit circuit = netlist.circuit();
    Cell cell = new Cell(circuit);
    return wiring(
            netlist,
            net ->
                circuit.kind(net).hasTiming()
                    ? cell.at(net).withoutConditions(unread)
                    : circuit.table(net))
        .add(netlist.annotations().cells().hashedInputDelay())
        .hex();
  }

  /** Hashes what release 0121070 added to that packing, or returns "" if no cell has any of it. */
  static String ofExtensions(Circuit circuit) {
    Fingerprint digest = new Fingerprint();
    Cell cell = new Cell(circuit);
    boolean any = false;
    for (int net = 0; net < circuit.netCount(); net++) {
      if (circuit.kind(net).hasTiming() && cell.at(net).extensions() != 0) {
        any = true;
        Arrays.stream(circuit.table(net)).forEach(digest::add);
      }
    }
    Arrays.stream(circuit.parts().shared()).forEach(digest::add);
    return any ? digest.hex() : "";
  }

  private static Fingerprint wiring(Netlist netlist, IntFunction<long[]> tables) {
    Circuit circuit = netlist.circuit();
    Fingerprint digest = new Fingerprint();
    for (int net = 0; net < circuit.netCount(); net++) {
      digest.add(netlist.netName(net)).add(circuit.kind(net).name()).add(circuit.faninCount(net));
      for (int pin = 0; pin < circuit.faninCount(net); pin++) {
        digest.add(circuit.fanin(net, pin));
      }
      Arrays.stream(tables.apply(net)).forEach(digest::add);
    }
    IntStream.range(0, netlist.inputCount()).map(netlist::input).forEach(digest::add);
    IntStream.range(0, netlist.outputCount()).map(netlist::output).forEach(digest::add);
    return digest;
  }
}
