package org.gatewarp.simulator.cycle;

import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apiguardian.api.API;
import org.gatewarp.netlist.Circuit;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.simulator.cycle.internal.TieredCompiler;

/** A netlist's logic, ready to run a cycle at a time. Any number of threads may share it. */
@API(status = API.Status.INTERNAL)
public final class CycleLogic implements AutoCloseable {
  final Ports ports;
  final List<Stuck> faults;

  /** Whether x can arise from nothing, so that two values are never enough. */
  final boolean hasUndriven;

  private final Compile when;
  private final Map<Variant, TieredCompiler> tiers = new EnumMap<>(Variant.class);

  /** The programs of one netlist. */
  enum Variant {
    /** For 0 and 1. */
    PLAIN,
    /** The same while no reset holds, which makes the logic of resets vanish. */
    IDLE,
    /** For x as well. */
    RAILS
  }

  /** When to compile to bytecode. */
  public enum Compile {
    NEVER,
    WHEN_HOT,
    AT_ONCE
  }

  private CycleLogic(Ports ports, List<Stuck> faults, Compile when, boolean hasUndriven) {
    this.ports = ports;
    this.faults = faults;
    this.when = when;
    this.hasUndriven = hasUndriven;
  }

  /** Prepares a netlist, for which {@link #obstacle} must be empty. */
  public static CycleLogic of(Netlist netlist, Compile when) {
    Circuit circuit = netlist.circuit();
    boolean undriven = circuit.count(Kind.UNDRIVEN::equals) > 0;
    return new CycleLogic(Ports.of(netlist), List.of(), when, undriven);
  }

  /** Says why settled values alone would not give the right outputs, if they would not. */
  public static Optional<String> obstacle(Netlist netlist, long period) {
    return netlist.isExplicit()
        ? Optional.of("the netlist has " + netlist.whyExplicit())
        : netlist.unsettled(period);
  }

  /** Returns the same logic with faults in some lanes. It is used too briefly to compile. */
  public CycleLogic with(List<Stuck> stuck) {
    return new CycleLogic(ports, stuck, Compile.NEVER, hasUndriven);
  }

  /** Returns the flip-flops' nets, in the order in which a {@link CycleMachine} numbers them. */
  public int[] flipFlops() {
    return Arrays.copyOfRange(
        ports.sources(), ports.netlist().inputCount(), ports.sources().length);
  }

  synchronized TieredCompiler tiers(Variant variant) {
    return tiers.computeIfAbsent(
        variant,
        unused ->
            new TieredCompiler(
                GraphBuilder.build(ports, variant, faults),
                switch (when) {
                  case NEVER -> Long.MAX_VALUE;
                  case WHEN_HOT -> TieredCompiler.HOT_STEPS;
                  case AT_ONCE -> 0;
                }));
  }

  @Override
  public synchronized void close() {
    tiers.values().forEach(TieredCompiler::abandon);
  }
}
