package org.gatewarp.netlist;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.eclipse.collections.impl.map.mutable.primitive.ObjectIntHashMap;
import org.gatewarp.netlist.bench.BenchReader;
import org.gatewarp.netlist.bench.MuxOrder;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Spelling;

/** A circuit with names and ports. Immutable. */
public final class Netlist {
  private final String name;
  private final Circuit circuit;
  private final List<String> names;
  private final ObjectIntHashMap<String> numbers;
  private final int[] inputs;
  private final int[] outputs;
  private final Topology topology;

  Netlist(
      String name,
      Circuit circuit,
      List<String> names,
      ObjectIntHashMap<String> numbers,
      int[] inputs,
      int[] outputs) {
    this.name = name;
    this.circuit = circuit;
    this.names = names;
    this.numbers = numbers;
    this.inputs = inputs;
    this.outputs = outputs;
    this.topology = new Topology(circuit, outputs);
  }

  /**
   * Reads a netlist file, and drops any warnings.
   *
   * @throws InputException if it cannot be read or has errors
   */
  public static Netlist read(Path file) {
    return BenchReader.read(file, MuxOrder.UNSTATED, warning -> {});
  }

  public String name() {
    return name;
  }

  public Circuit circuit() {
    return circuit;
  }

  public Topology topology() {
    return topology;
  }

  public String netName(int net) {
    return names.get(net);
  }

  /** Returns the number of the net with this name, or -1. */
  public int find(String netName) {
    return numbers.getIfAbsent(netName, -1);
  }

  /** Returns a hint with the names nearest to one that {@link #find} did not find, or "". */
  public String nearNames(String netName) {
    return Spelling.hint(netName, names.stream());
  }

  public int inputCount() {
    return inputs.length;
  }

  /** Returns the net of an input, by its place in the declarations. */
  public int input(int column) {
    return inputs[column];
  }

  public int outputCount() {
    return outputs.length;
  }

  /** Returns the net of an output, by its place in the declarations. */
  public int output(int column) {
    return outputs[column];
  }

  /** Returns a digest of the nets in their order, their drivers, and the ports. */
  public String fingerprint() {
    Fingerprint fingerprint = new Fingerprint();
    for (int net = 0; net < circuit.netCount(); net++) {
      fingerprint.add(names.get(net)).add(circuit.kind(net).name()).add(circuit.faninCount(net));
      for (int pin = 0; pin < circuit.faninCount(net); pin++) {
        fingerprint.add(circuit.fanin(net, pin));
      }
      if (circuit.kind(net) == Kind.LUT) {
        Arrays.stream(circuit.table(net)).forEach(fingerprint::add);
      }
    }
    Arrays.stream(inputs).forEach(fingerprint::add);
    Arrays.stream(outputs).forEach(fingerprint::add);
    return fingerprint.hex();
  }

  public List<String> inputNames() {
    return Arrays.stream(inputs).mapToObj(names::get).toList();
  }

  public List<String> outputNames() {
    return Arrays.stream(outputs).mapToObj(names::get).toList();
  }
}
