package org.gatewarp.netlist.diagnostic;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.apiguardian.api.API;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Netlist;

/** Reports undriven nets. In a .bench file one that can reach an output is an error. */
@API(status = API.Status.INTERNAL)
public final class UndrivenNets {
  private static final int MOST_WARNINGS = 10;

  private UndrivenNets() {}

  /** Reports some nets, each at the place where it was first read. */
  public static void report(
      Netlist netlist,
      int[] undriven,
      IntFunction<Location> uses,
      Diagnostics errors,
      Consumer<Diagnostic> warnings) {
    BitSet observable = undriven.length == 0 ? new BitSet() : reachingAnOutput(netlist);
    int harmless = 0;
    for (int net : undriven) {
      String cause = "net " + Diagnostic.quote(netlist.netName(net)) + " has no driver";
      if (observable.get(net)) {
        Stream<String> driven = Arrays.stream(netlist.visibleNets()).mapToObj(netlist::netName);
        errors.add(uses.apply(net), cause, Spelling.hint(netlist.netName(net), driven));
      } else if (errors.isEmpty() && ++harmless <= MOST_WARNINGS) {
        warnings.accept(
            new Diagnostic(uses.apply(net), cause + "; it stays x and reaches no output"));
      }
    }
    if (harmless > MOST_WARNINGS) {
      warnings.accept(new Diagnostic(null, (harmless - MOST_WARNINGS) + " more undriven nets"));
    }
  }

  /** Warns of some nets, first of those that can reach an output. */
  public static void warn(
      Netlist netlist, int[] undriven, IntFunction<Location> uses, Consumer<Diagnostic> warnings) {
    BitSet observable = undriven.length == 0 ? new BitSet() : reachingAnOutput(netlist);
    Arrays.stream(undriven)
        .boxed()
        .sorted(Comparator.comparing(net -> !observable.get(net)))
        .limit(MOST_WARNINGS)
        .forEach(
            net -> {
              String cause =
                  "net "
                      + Diagnostic.quote(netlist.netName(net))
                      + " has no driver; it reads as x, and ";
              warnings.accept(
                  new Diagnostic(
                      uses.apply(net),
                      cause + (observable.get(net) ? "can reach an output" : "reaches no output")));
            });
    if (undriven.length > MOST_WARNINGS) {
      warnings.accept(
          new Diagnostic(null, (undriven.length - MOST_WARNINGS) + " more undriven nets"));
    }
  }

  private static BitSet reachingAnOutput(Netlist netlist) {
    Circuit circuit = netlist.circuit();
    BitSet reached = new BitSet();
    IntArrayList open = new IntArrayList();
    for (int column = 0; column < netlist.outputCount(); column++) {
      open.add(netlist.output(column));
    }
    while (!open.isEmpty()) {
      int net = open.removeAtIndex(open.size() - 1);
      if (!reached.get(net)) {
        reached.set(net);
        for (int pin = 0; pin < circuit.faninCount(net); pin++) {
          open.add(circuit.fanin(net, pin));
        }
      }
    }
    return reached;
  }
}
