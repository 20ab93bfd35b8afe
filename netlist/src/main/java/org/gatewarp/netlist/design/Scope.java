package org.gatewarp.netlist.design;

import java.util.Arrays;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.eclipse.collections.impl.map.mutable.primitive.IntIntHashMap;
import org.gatewarp.netlist.Annotations;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.NetlistBuilder;
import org.gatewarp.netlist.cell.Tables;
import org.gatewarp.netlist.circuit.internal.Bus;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Location;
import org.gatewarp.netlist.library.internal.LibraryCell;

/** The nets of one instance of a module, and the expressions over them. Bit 0 is the rightmost. */
final class Scope {
  private static final long[] MUX = {0xd8};

  final List<String> path;
  final Module module;
  private final String prefix;
  private final Design design;
  private final Map<String, int[]> nets;

  /** For the result of a choice that can give z, the net that says that it does not. */
  private final IntIntHashMap enables = new IntIntHashMap();

  /** The connections of arrays of instances, so that each is worked out once. */
  private final IdentityHashMap<Expression, int[]> wholes = new IdentityHashMap<>();

  private Location where;

  Scope(Design design, Module module, List<String> path) {
    this.design = design;
    this.module = module;
    this.path = path;
    prefix = path.isEmpty() ? "" : String.join("/", path) + "/";
    where = module.where();
    nets = new HashMap<>(2 * module.wires().size());
    module.wires().forEach(this::declare);
  }

  /** Sets the statement that new gates come from. */
  void at(Location statement) {
    where = statement;
  }

  /** Returns the full name of an instance in this one. */
  String pathOf(String instance) {
    return prefix + instance;
  }

  int[] nets(String name) {
    int[] bits = nets.get(name);
    if (bits != null) {
      return bits;
    }
    return name.equals(Design.GLOBAL_CLOCK)
        ? new int[] {design.globalClock}
        : declare(name, module.wire(name));
  }

  private int[] declare(String name, Module.Wire wire) {
    int[] bits = new int[wire.width()];
    for (int bit = bits.length - 1; bit >= 0; bit--) {
      bits[bit] = design.newNet();
      if (!LibraryCell.isInnerNet(name)) {
        design.signals.add(new Annotations.Signal(path, wire.bitName(name, bit), bits[bit]));
      }
    }
    nets.put(name, bits);
    if (wire.bus()) {
      design.buses.add(new Bus(path, name, wire.left(), wire.right()));
    }
    return bits;
  }

  /** Returns the name that a bit of a port has outside. */
  String portBit(String port, int bit) {
    if (!module.details().portExpressions.containsKey(port)) {
      return module.wire(port).bitName(port, bit);
    }
    return width(module.inside(port)) == 1 ? port : port + "[" + bit + "]";
  }

  /** Returns the nets of an expression that can be driven. */
  int[] target(Expression expression) {
    if (!isWiring(expression)) {
      throw new InputException("only nets, slices and concatenations of them can be driven");
    }
    return bits(expression, 0);
  }

  static boolean isWiring(Expression expression) {
    return expression instanceof Expression.Name
        || expression instanceof Expression.Slice
        || (expression instanceof Expression.Share share && isWiring(share.whole()))
        || (expression instanceof Expression.Concatenation all
            && all.parts().stream().allMatch(Scope::isWiring));
  }

  /** Returns the net on a pin of one bit. */
  int pin(Expression value, boolean driven) {
    int[] named = value instanceof Expression.Name name ? nets(name.name()) : null;
    if (named != null && named.length == 1) {
      return named[0];
    }
    if (width(value) > 1
        && !(value instanceof Expression.Constant)
        && !(value instanceof Expression.Lookup)) {
      throw new InputException("a pin of one bit is connected to " + width(value) + " bits");
    }
    return (driven ? target(value) : value(value, 1))[0];
  }

  /**
   * Returns a connection as one to a port of some width, which matters in an array of instances.
   */
  static Expression forPort(Expression value, int width) {
    return value instanceof Expression.Share share
        ? new Expression.Share(share.whole(), share.place(), share.count(), width)
        : value;
  }

  /** Returns exactly so many bits of a value, cut or extended as Verilog does. */
  int[] value(Expression expression, int width) {
    if (expression instanceof Expression.Lookup lookup && lookup.shifts()) {
      return lookUp(lookup, width);
    }
    int[] bits = bits(expression, width);
    return bits.length == width ? bits : Arrays.copyOf(bits, width);
  }

  /** Returns all the bits of an expression, and at least {@code least}. */
  int[] bits(Expression expression, int least) {
    boolean extended = least > 1 || !(expression instanceof Expression.Name);
    return bits(expression, least, extended && isSigned(expression));
  }

  /** An expression is signed only if all its operands are. */
  private boolean isSigned(Expression expression) {
    if (expression instanceof Expression.Name name) {
      return module.wire(name.name()).signed();
    }
    if (expression instanceof Expression.Cast cast) {
      return cast.signed();
    }
    if (expression instanceof Expression.Constant constant) {
      return constant.signed();
    }
    return !operands(expression).isEmpty()
        && operands(expression).stream().allMatch(this::isSigned);
  }

  /** Returns the operands that take their width and their sign from the whole. */
  private static List<Expression> operands(Expression expression) {
    if (expression instanceof Expression.Choice choice) {
      return List.of(choice.whenOne(), choice.whenZero());
    }
    if (expression instanceof Expression.Differences differences) {
      return differences.sides();
    }
    return expression instanceof Expression.Bitwise bitwise ? bitwise.operands() : List.of();
  }

  private int[] bits(Expression expression, int least, boolean signed) {
    if (!operands(expression).isEmpty()) {
      return operate(expression, Math.max(least, width(expression)), signed);
    }
    int[] own = selfDetermined(expression);
    if (own.length >= least) {
      return own;
    }
    char fill = expression instanceof Expression.Constant constant ? constant.fill(false) : '0';
    return IntStream.range(0, least)
        .map(
            bit -> bit < own.length || signed ? own[Math.min(bit, own.length - 1)] : constant(fill))
        .toArray();
  }

  private int[] operate(Expression expression, int width, boolean signed) {
    int selector =
        expression instanceof Expression.Choice choice ? value(choice.condition(), 1)[0] : -1;
    List<int[]> operands =
        operands(expression).stream().map(operand -> bits(operand, width, signed)).toList();
    int[] results = new int[width];
    for (int i = 0; i < width; i++) {
      int bit = i;
      int[] pins = operands.stream().mapToInt(operand -> operand[bit]).toArray();
      if (expression instanceof Expression.Bitwise bitwise) {
        results[bit] = design.gate(where, bitwise.kind(), Design.NO_TABLE, pins);
      } else {
        results[bit] =
            selector >= 0
                ? choose(selector, pins[0], pins[1])
                : design.add(where, BuiltInTypes.DIFFERS, pins).pins[2];
      }
    }
    return results;
  }

  /** A choice that can give z is a three-state driver. */
  private int choose(int selector, int whenOne, int whenZero) {
    int value = design.gate(where, Kind.LUT, MUX, selector, whenOne, whenZero);
    if (!mayFloat(whenOne) && !mayFloat(whenZero)) {
      return value;
    }
    int enable = design.gate(where, Kind.LUT, MUX, selector, enable(whenOne), enable(whenZero));
    int driven = design.add(where, BuiltInTypes.THREE_STATE, value, enable).pins[2];
    enables.put(driven, enable);
    return driven;
  }

  private boolean mayFloat(int net) {
    return design.floating.get(net) || enables.containsKey(net);
  }

  private int enable(int net) {
    return enables.containsKey(net)
        ? enables.get(net)
        : constant(design.floating.get(net) ? '0' : '1');
  }

  private int[] selfDetermined(Expression expression) {
    if (expression instanceof Expression.Name name) {
      return nets(name.name());
    }
    if (expression instanceof Expression.Slice slice) {
      return slice(slice);
    }
    if (expression instanceof Expression.Constant constant) {
      return new StringBuilder(constant.digits()).reverse().chars().map(this::constant).toArray();
    }
    if (expression instanceof Expression.Cast cast) {
      return bits(cast.operand(), 0);
    }
    if (expression instanceof Expression.Share share) {
      return share(share);
    }
    if (expression instanceof Expression.Lookup lookup) {
      return lookUp(lookup, width(lookup));
    }
    if (expression instanceof Expression.Reduction reduction) {
      int[] bits = bits(reduction.operand(), 0);
      return bits.length == 1 && !reduction.kind().inverts()
          ? bits
          : new int[] {design.gate(where, reduction.kind(), Design.NO_TABLE, bits)};
    }
    Expression.Concatenation all = (Expression.Concatenation) expression;
    int[] bits = new int[width(all)];
    int end = bits.length / all.times();
    for (Expression part : all.parts()) {
      int[] more = bits(part, 0);
      end -= more.length;
      System.arraycopy(more, 0, bits, end, more.length);
    }
    Arrays.setAll(bits, bit -> bits[bit % (bits.length / all.times())]);
    return bits;
  }

  /** Returns so many of its lowest bits, each of which is a gate. */
  private int[] lookUp(Expression.Lookup lookup, int width) {
    int[] pins = bits(lookup.index(), 0);
    NetlistBuilder.pinCountProblem(Kind.LUT, pins.length)
        .ifPresent(
            problem -> {
              throw new InputException(problem);
            });
    String digits = lookup.table().digits();
    if (!digits.matches("[01]+")) {
      throw new InputException("a look-up table needs a constant of 0s and 1s");
    }
    int[] bits = new int[width];
    for (int bit = 0; bit < width; bit++) {
      long[] words = Tables.constant(false, pins.length);
      for (int row = 0; row < Math.min(1 << pins.length, digits.length() - bit); row++) {
        words[row >>> 6] |= (digits.charAt(digits.length() - 1 - bit - row) & 1L) << row;
      }
      bits[bit] = design.gate(where, Kind.LUT, words, pins);
      if (lookup.shifts() && (module.details().isModel() || module.details().hasSpecify)) {
        // A model keeps Verilog's rule that a shift by any x gives x. Each pin cancels itself
        // otherwise.
        int[] all =
            Stream.of(new int[] {bits[bit]}, pins, pins).flatMapToInt(Arrays::stream).toArray();
        bits[bit] = design.gate(where, Kind.XOR, Design.NO_TABLE, all);
      }
    }
    return bits;
  }

  private int[] share(Expression.Share share) {
    int[] whole = wholes.computeIfAbsent(share.whole(), all -> bits(all, 0));
    if (whole.length == (long) share.width() * share.count()) {
      return Arrays.copyOfRange(
          whole, share.width() * share.place(), share.width() * (share.place() + 1));
    }
    if (whole.length != share.width()) {
      throw new InputException(
          "an array of "
              + share.count()
              + " instances needs "
              + share.width()
              + " or "
              + (long) share.width() * share.count()
              + " bits here, not "
              + whole.length);
    }
    return whole;
  }

  private int[] slice(Expression.Slice slice) {
    Module.Wire wire = module.wire(slice.name());
    int step = wire.left() >= wire.right() ? 1 : -1;
    boolean turned = slice.anyOrder() && step < 0;
    int from = step * ((turned ? slice.left() : slice.right()) - wire.right());
    int to = step * ((turned ? slice.right() : slice.left()) - wire.right());
    if (!wire.bus() || from < 0 || to < from || to >= wire.width()) {
      String range =
          "[" + slice.left() + (slice.left() == slice.right() ? "" : ":" + slice.right()) + "]";
      String declared =
          wire.bus() ? "is declared [" + wire.left() + ":" + wire.right() + "]" : "is not a bus";
      throw new InputException(
          Diagnostic.quote(slice.name()) + " " + declared + ", so it has no " + range);
    }
    return Arrays.copyOfRange(nets(slice.name()), from, to + 1);
  }

  int width(Expression expression) {
    long width;
    if (expression instanceof Expression.Name name) {
      width = nets(name.name()).length;
    } else if (expression instanceof Expression.Slice slice) {
      width = Math.abs(slice.left() - slice.right()) + 1L;
    } else if (expression instanceof Expression.Constant constant) {
      width = constant.digits().length();
    } else if (expression instanceof Expression.Concatenation all) {
      width = all.times() * all.parts().stream().mapToLong(this::width).sum();
    } else if (expression instanceof Expression.Cast cast) {
      width = width(cast.operand());
    } else if (expression instanceof Expression.Lookup lookup && lookup.shifts()) {
      width = width(lookup.table());
    } else if (expression instanceof Expression.Share share) {
      width = share.width();
    } else {
      width = operands(expression).stream().mapToInt(this::width).max().orElse(1);
    }
    if (width > Module.WIDEST) {
      throw new InputException("this is wider than the limit of " + Module.WIDEST + " bits");
    }
    return (int) width;
  }

  private int constant(int digit) {
    int net = design.constant(where, Logic.parse(digit));
    design.floating.set(net, digit == 'z');
    return net;
  }
}
