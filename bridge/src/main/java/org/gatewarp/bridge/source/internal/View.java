package org.gatewarp.bridge.source.internal;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import org.gatewarp.netlist.circuit.internal.Boundary;
import org.jspecify.annotations.Nullable;

/**
 * What paths read of an instance that a core holds, so that looking at it changes nothing. In its
 * place Icarus gets a block of that name. A port there follows what it is connected to, and any
 * other net a {@link Boundary#PROBE}, which is a further output of the core:
 *
 * <pre>
 * alu u (.a(b));      with reads of u.a and u.sum      begin : u  wire a = b; wire sum = PROBE u/sum; end
 * </pre>
 *
 * @param pins the ports that are read, each with what is connected to it
 * @param nets the other nets that are read
 * @param inner the views of the instances within it
 */
record View(
    Definition type, String name, Map<String, String> pins, List<String> nets, List<View> inner) {
  /** Returns that of a statement which can be taken, or null if paths want more than a view has. */
  static @Nullable View of(Statement statement, Split split) {
    Definition type = statement.type;
    String name = statement.instances.get(0);
    HierarchicalNames paths = split.survey.paths;
    Map<String, String> pins = statement.connections();
    if (type == null || pins.isEmpty() || paths.mayBeDriven(name)) {
      return null;
    }
    Share share = split.isModel(type) ? null : split.share(type);
    Set<String> wanted = new TreeSet<>(share == null ? paths.after(name) : share.netsRead());
    if (paths.after(name).isEmpty()) {
      // As $dumpvars does, something names the instance itself.
      wanted.addAll(pins.keySet());
    }
    pins.keySet().retainAll(wanted);
    List<String> nets = wanted.stream().filter(net -> !pins.containsKey(net)).toList();
    boolean fits =
        wanted.stream().allMatch(net -> type.range(net).matches("[\\d\\s:\\[\\]]*"))
            && (share == null ? nets.isEmpty() : type.parameters.isEmpty());
    return fits
        ? new View(
            type, name, pins, nets, share == null ? List.of() : List.copyOf(share.views.values()))
        : null;
  }

  /** Hears of each probe with its range, given the path of the module around it. */
  void forEachProbe(String outer, BiConsumer<String, String> action) {
    nets.forEach(net -> action.accept(probe(outer, net), type.range(net)));
    inner.forEach(view -> view.forEachProbe(outer + name + "/", action));
  }

  private String probe(String outer, String net) {
    return Boundary.PROBE + outer + name + "/" + net;
  }

  /**
   * Returns its block, on one line. A port may have the name of a net, which it would hide within.
   */
  String text(String outer) {
    StringBuilder before = new StringBuilder();
    StringBuilder within = new StringBuilder();
    pins.forEach(
        (pin, connection) -> {
          String copy = "gatewarp$" + name + "$" + pin;
          before.append(wire(copy, pin, connection));
          within.append(wire(pin, pin, Source.escaped(copy)));
        });
    nets.forEach(net -> within.append(wire(net, net, Source.escaped(probe(outer, net)))));
    inner.forEach(view -> within.append(view.text(outer + name + "/")));
    String block = " if (1) begin : " + Source.escaped(name) + within + " end ";
    return before + (outer.isEmpty() ? " generate" + block + "endgenerate " : block);
  }

  private String wire(String wire, String like, String value) {
    return " wire "
        + type.range(like)
        + Source.escaped(wire)
        + "; assign "
        + Source.escaped(wire)
        + "= "
        + value
        + ";";
  }
}
