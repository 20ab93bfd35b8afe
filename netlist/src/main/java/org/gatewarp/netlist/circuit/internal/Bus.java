package org.gatewarp.netlist.circuit.internal;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A bus as it was declared, within the instances of {@code scope}. */
public record Bus(List<String> scope, String name, int left, int right) {
  /** Returns the names of its bits, from the left one to the right. */
  public Stream<String> bitNames() {
    return IntStream.rangeClosed(0, Math.abs(left - right))
        .mapToObj(bit -> name + "[" + (left >= right ? left - bit : left + bit) + "]");
  }
}
