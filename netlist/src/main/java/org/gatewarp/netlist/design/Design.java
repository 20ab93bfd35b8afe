package org.gatewarp.netlist.design;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import org.apiguardian.api.API;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.eclipse.collections.impl.map.mutable.primitive.IntByteHashMap;
import org.eclipse.collections.impl.map.mutable.primitive.IntObjectHashMap;
import org.gatewarp.netlist.Annotations;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.NetlistBuilder;
import org.gatewarp.netlist.cell.Arc;
import org.gatewarp.netlist.cell.CellType;
import org.gatewarp.netlist.cell.Check;
import org.gatewarp.netlist.cell.Edge;
import org.gatewarp.netlist.cell.internal.Transitions;
import org.gatewarp.netlist.circuit.internal.Boundary;
import org.gatewarp.netlist.circuit.internal.Bus;
import org.gatewarp.netlist.circuit.internal.PlacedCell;
import org.gatewarp.netlist.design.internal.Drive;
import org.gatewarp.netlist.design.internal.NetType;
import org.gatewarp.netlist.design.internal.WireDelays;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Location;
import org.gatewarp.netlist.library.internal.LibraryCell;
import org.gatewarp.netlist.text.internal.SdfFile;
import org.jspecify.annotations.Nullable;

/** A flat netlist of gates and cells, before its clocks are settled. Joined nets are one net. */
@API(status = API.Status.INTERNAL)
public final class Design {
  /** In a module, the name of the clock of a BLIF latch that names none. No file can spell it. */
  public static final String GLOBAL_CLOCK = " clock";

  static final long[] NO_TABLE = {};

  final String name;
  final List<Port> inputs = new ArrayList<>();
  final List<Port> outputs = new ArrayList<>();
  final List<Gate> gates = new ArrayList<>();
  final List<Instance> instances = new ArrayList<>();
  final List<Link> links = new ArrayList<>();
  final List<Annotations.Signal> signals = new ArrayList<>();
  final List<Bus> buses = new ArrayList<>();

  final List<Delay> delays = new ArrayList<>();

  /** As in {@link Boundary}. */
  final Set<String> pathless = new HashSet<>();

  /** The module of each instance that has been flattened, by its path. The top's is "". */
  final Map<String, String> modules = new LinkedHashMap<>();

  /** The columns that the first release asked for. */
  final List<String> formerInputs = new ArrayList<>();

  /** The instances that do nothing, such as fillers and diodes. */
  final Set<String> passive = new HashSet<>();

  final IntByteHashMap firstValues = new IntByteHashMap();
  final IntObjectHashMap<NetType> netTypes = new IntObjectHashMap<>();

  /** The nets of constants that were written as z. */
  final BitSet floating = new BitSet();

  /** The root nets whose drivers must be resolved. */
  final BitSet shared = new BitSet();

  final int globalClock;
  Boundary boundary = Boundary.CLOSED;
  HostRules host = new HostRules(/* annotated= */ false, /* hosted= */ false);

  /** The SDF files that have nothing for it. */
  final Set<String> idleFiles = new LinkedHashSet<>();

  /** The cells that do nothing but load a net, as diodes do. */
  final List<PlacedCell> loads = new ArrayList<>();

  private boolean asReleased;

  private final IntArrayList parents = new IntArrayList();

  /** A port's bit, which may be delayed on its way out. */
  public static final class Port {
    final String name;
    final Location where;
    int net;
    @Nullable Arc wire;

    /** On a shared net, the delays that are from one driver alone. */
    Map<String, Arc> wiresBySource = Map.of();

    /** Whether it is an input that shares its net with other drivers, and so may be z. */
    boolean floats;

    /** Whether it is the input side of an inout. */
    boolean twoWay;

    Port(String name, int net, Location where) {
      this.name = name;
      this.net = net;
      this.where = where;
    }

    public String name() {
      return name;
    }

    /** Sets the delay of the wire to an output port. */
    public void delay(int rise, int fall) {
      wire = wire(new Arc(0, Edge.ANY, 0, rise, fall, null));
    }
  }

  /**
   * A primitive, a LUT or a constant. An undriven kind stands for an x or a z that was written out.
   */
  record Gate(Location where, Kind kind, long[] table, int output, int[] inputs) {
    Gate driving(int net) {
      return new Gate(where, kind, table, net, inputs);
    }
  }

  /** An assignment or a switch, which passes z on. {@code enable} is -1 if it always conducts. */
  record Link(Location where, int target, int source, int enable, Drive drive) {
    boolean isPlain() {
      return enable < 0 && !drive.isOpen();
    }
  }

  /** A driver's {@code #}, with all its {@link Transitions}. */
  record Delay(Location where, int target, int source, int[] transitions) {}

  /** An instance of a cell, or of one part of a cell, and its timing. */
  public static final class Instance {
    private static final int[] NO_GATES = {};

    final Location where;
    final String name;
    final CellType type;

    /** The nets of its inputs and then its outputs; -1 where a pin is open. */
    final int[] pins;

    final List<Arc> arcs = new ArrayList<>(0);
    final List<Check> checks = new ArrayList<>(0);
    @Nullable Arc @Nullable [] wires;

    /** As in {@link Port}, by input. */
    Map<Integer, Map<String, Arc>> wiresBySource = Map.of();

    /** The cell and the instances around it; null for what the user wrote as a statement. */
    @Nullable LibraryCell cell;

    List<String> scope = List.of();

    /**
     * What it has been mapped to, as triples: a net, the pin that this is or -1, and a bit for each
     * of its pins that it reads.
     */
    int[] gates = NO_GATES;

    Instance(Location where, String name, CellType type, int... pins) {
      this.where = where;
      this.name = name;
      this.type = type;
      this.pins = pins;
    }

    /** Notes a gate whose first operands are some of its pins, in their order. */
    void addGate(int net, int output, int inputs) {
      gates = Arrays.copyOf(gates, gates.length + 3);
      gates[gates.length - 3] = net;
      gates[gates.length - 2] = output;
      gates[gates.length - 1] = inputs;
    }

    public String name() {
      return name;
    }

    public CellType type() {
      return type;
    }

    /** Returns the cell that it is a part of, or null if it is no library's. */
    public @Nullable LibraryCell cell() {
      return cell;
    }

    /** Returns the arcs, to be added to. */
    public List<Arc> arcs() {
      return arcs;
    }

    /** Returns the checks, to be added to. */
    public List<Check> checks() {
      return checks;
    }

    /** Sets the delay of the wire to an input pin. */
    public void delay(int input, int rise, int fall) {
      setWire(input, new Arc(0, Edge.ANY, 0, rise, fall, null));
    }

    void setWire(int input, @Nullable Arc delay) {
      Arc wire = wire(delay);
      wires = wires == null && wire != null ? new Arc[type.inputs().size()] : wires;
      if (wires != null) {
        wires[input] = wire;
      }
    }

    @Nullable Arc wireTo(int input) {
      return wires == null ? null : wires[input];
    }

    /** Returns the same instance with another type and other nets. */
    Instance replaced(CellType otherType, int[] otherPins) {
      Instance other = new Instance(where, name, otherType, otherPins);
      other.arcs.addAll(arcs);
      other.checks.addAll(checks);
      other.wires = wires;
      other.wiresBySource = wiresBySource;
      return other;
    }

    int inputCount() {
      return type.inputs().size();
    }
  }

  Design(String name) {
    this.name = name;
    globalClock = newNet();
  }

  /** Returns a delay, or null if it takes no time. */
  static @Nullable Arc wire(@Nullable Arc delay) {
    return delay == null || delay.longest() <= 0 ? null : delay;
  }

  /** Returns all of them. The parts of one cell stand together. */
  public List<Instance> instances() {
    return instances;
  }

  public List<Port> outputs() {
    return outputs;
  }

  /** Returns the module of each instance that is no cell, by its path. The top's is "". */
  public Map<String, String> modules() {
    return modules;
  }

  /** Whether another simulator runs it. */
  public boolean isHosted() {
    return boundary.mode() == Boundary.Mode.BRIDGE;
  }

  /**
   * Whether it gets its timing as the releases up to 7d2525a gave it. That is never simulated, but
   * their stored files name a netlist by its digest.
   */
  public boolean isAsReleased() {
    return asReleased;
  }

  public void setAsReleased(boolean value) {
    asReleased = value;
  }

  /** Takes note of an SDF file in which no entry is about it. */
  public void noteIdle(SdfFile file) {
    idleFiles.add(file.file().toString());
  }

  /** Whether an instance exists but does nothing, as a filler or a diode. */
  public boolean isPassive(String instance) {
    return passive.contains(instance);
  }

  /** Fails unless each of some modules has become a black box. */
  public void requireBoxes(Set<String> types) {
    types.stream()
        .filter(type -> boundary.boxes().stream().noneMatch(box -> box.type().equals(type)))
        .findFirst()
        .ifPresent(
            type -> {
              throw new InputException(
                  "the design has no instance of a Verilog module "
                      + Diagnostic.quote(type)
                      + " to be a black box");
            });
  }

  /** Returns the way to set the delays of wires. */
  public WireDelays wires() {
    return new Loads(this);
  }

  /** Calls a consumer with the place of each gate that is not a cell or a constant. */
  public void forEachLogicGate(Consumer<Location> consumer) {
    gates.stream().filter(gate -> gate.kind.isGate()).forEach(gate -> consumer.accept(gate.where));
  }

  /** Calls a consumer with the root net on each connected input of every gate and instance. */
  void forEachRead(IntConsumer consumer) {
    gates.forEach(gate -> Arrays.stream(gate.inputs).forEach(net -> consumer.accept(root(net))));
    for (Instance instance : instances) {
      for (int pin = 0; pin < instance.inputCount(); pin++) {
        if (instance.pins[pin] >= 0) {
          consumer.accept(root(instance.pins[pin]));
        }
      }
    }
  }

  /** Hears of a connected output of an instance. */
  @FunctionalInterface
  interface OutputConsumer {
    void accept(Instance instance, int output, int rootNet);
  }

  void forEachOutput(OutputConsumer consumer) {
    for (Instance instance : instances) {
      for (int pin = instance.inputCount(); pin < instance.pins.length; pin++) {
        if (instance.pins[pin] >= 0) {
          consumer.accept(instance, pin - instance.inputCount(), root(instance.pins[pin]));
        }
      }
    }
  }

  int netCount() {
    return parents.size();
  }

  int newNet() {
    if (parents.size() == 2 * NetlistBuilder.MAX_NETS) {
      throw new InputException(
          "the design has more nets than the limit of " + NetlistBuilder.MAX_NETS);
    }
    parents.add(parents.size());
    return parents.size() - 1;
  }

  /** Adds a gate on a new net, and returns that. */
  int gate(Location where, Kind kind, long[] table, int... pins) {
    int output = newNet();
    gates.add(new Gate(where, kind, table, output, pins));
    return output;
  }

  int constant(Location where, int value) {
    return gate(
        where,
        value == Logic.ZERO ? Kind.ZERO : value == Logic.ONE ? Kind.ONE : Kind.UNDRIVEN,
        NO_TABLE);
  }

  /** Adds an instance that the user did not name, with new nets on any pins past those given. */
  Instance add(Location where, CellType type, int... given) {
    int[] pins = new int[type.inputs().size() + type.outputs().size()];
    Arrays.setAll(pins, pin -> pin < given.length ? given[pin] : newNet());
    Instance instance = new Instance(where, type.name() + " at " + where, type, pins);
    instances.add(instance);
    return instance;
  }

  void join(int a, int b) {
    parents.set(Math.max(root(a), root(b)), Math.min(root(a), root(b)));
  }

  /** Returns the one net that stands for all that are joined to this one. */
  int root(int net) {
    int at = net;
    while (parents.get(at) != at) {
      parents.set(at, parents.get(parents.get(at)));
      at = parents.get(at);
    }
    return at;
  }
}
