package org.gatewarp.netlist.design;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Annotations;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Location;
import org.gatewarp.netlist.internal.model.Bus;

/** The nets of one instance of a module, and the expressions over them. Bit 0 is the rightmost. */
final class Scope {
  /** The most bits in a bus or an expression. */
  static final int WIDEST = 1 << 20;

  private static final long[] NO_TABLE = {};
  private static final long[] MUX = {0xd8};

  final List<String> path;

  private final Design design;
  private final Module module;
  private final Map<String, int[]> nets = new HashMap<>();
  private Location where;

  Scope(Design design, Module module, List<String> path) {
    this.design = design;
    this.module = module;
    this.path = path;
    where = module.where();
    module.wires().keySet().forEach(this::nets);
  }

  /** Sets the statement that new gates come from. */
  void at(Location statement) {
    where = statement;
  }

  Module.Wire wire(String name) {
    return module.wires().getOrDefault(name, Module.Wire.scalar(Module.Direction.NONE));
  }

  String bitName(String name, int bit) {
    return wire(name).bus() ? name + "[" + wire(name).index(bit) + "]" : name;
  }

  int[] nets(String name) {
    if (name.equals(Design.GLOBAL_CLOCK)) {
      return new int[] {design.globalClock};
    }
    int[] bits = nets.get(name);
    if (bits == null) {
      bits = new int[wire(name).width()];
      for (int bit = bits.length - 1; bit >= 0; bit--) {
        bits[bit] = design.newNet();
        design.signals.add(new Annotations.Signal(path, bitName(name, bit), bits[bit]));
      }
      nets.put(name, bits);
      if (wire(name).bus()) {
        design.buses.add(new Bus(path, name, wire(name).left(), wire(name).right()));
      }
    }
    return bits;
  }

  /** Returns the nets of an expression that can be driven. */
  int[] target(Expression expression) {
    if (!isWiring(expression)) {
      throw new InputException("only nets, slices and concatenations of them can be driven");
    }
    return bits(expression, 0);
  }

  private static boolean isWiring(Expression expression) {
    return expression instanceof Expression.Name
        || expression instanceof Expression.Slice
        || (expression instanceof Expression.Concatenation all
            && all.parts().stream().allMatch(Scope::isWiring));
  }

  /** Returns exactly so many bits of a value, cut or filled with zeros as Verilog does. */
  int[] value(Expression expression, int width) {
    int[] bits = bits(expression, width);
    return bits.length == width ? bits : Arrays.copyOf(bits, width);
  }

  /** Returns all the bits of an expression, and at least {@code least}. */
  int[] bits(Expression expression, int least) {
    if (expression instanceof Expression.Bitwise bitwise) {
      int width = Math.max(least, width(expression));
      return apply(
          bitwise.kind(),
          NO_TABLE,
          bitwise.operands().stream().map(operand -> bits(operand, width)).toList());
    }
    if (expression instanceof Expression.Choice choice) {
      int width = Math.max(least, width(expression));
      int[] selector = new int[width];
      Arrays.fill(selector, value(choice.condition(), 1)[0]);
      return apply(
          Kind.LUT,
          MUX,
          List.of(selector, bits(choice.whenOne(), width), bits(choice.whenZero(), width)));
    }
    int[] own = selfDetermined(expression);
    if (own.length >= least) {
      return own;
    }
    boolean unknown =
        expression instanceof Expression.Constant constant && constant.digits().equals("x");
    return IntStream.range(0, least)
        .map(bit -> bit < own.length ? own[bit] : constant(unknown ? 'x' : '0'))
        .toArray();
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
    if (expression instanceof Expression.Reduction reduction) {
      int[] bits = bits(reduction.operand(), 0);
      return bits.length == 1 && !reduction.kind().inverts()
          ? bits
          : new int[] {design.gate(where, reduction.kind(), NO_TABLE, bits)};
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

  private int[] slice(Expression.Slice slice) {
    Module.Wire wire = wire(slice.name());
    int step = wire.left() >= wire.right() ? 1 : -1;
    int from = step * (slice.right() - wire.right());
    int to = step * (slice.left() - wire.right());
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
    long width = 1;
    if (expression instanceof Expression.Name name) {
      width = wire(name.name()).width();
    } else if (expression instanceof Expression.Slice slice) {
      width = Math.abs(slice.left() - slice.right()) + 1L;
    } else if (expression instanceof Expression.Constant constant) {
      width = constant.digits().length();
    } else if (expression instanceof Expression.Concatenation all) {
      width = all.times() * all.parts().stream().mapToLong(this::width).sum();
    } else if (expression instanceof Expression.Bitwise bitwise) {
      width = bitwise.operands().stream().mapToInt(this::width).max().orElseThrow();
    } else if (expression instanceof Expression.Choice choice) {
      width = Math.max(width(choice.whenOne()), width(choice.whenZero()));
    }
    if (width > WIDEST) {
      throw new InputException("this is wider than the limit of " + WIDEST + " bits");
    }
    return (int) width;
  }

  private int[] apply(Kind kind, long[] table, List<int[]> operands) {
    return IntStream.range(0, operands.get(0).length)
        .map(
            bit ->
                design.gate(
                    where,
                    kind,
                    table,
                    operands.stream().mapToInt(operand -> operand[bit]).toArray()))
        .toArray();
  }

  private int constant(int digit) {
    return design.gate(
        where, digit == '0' ? Kind.ZERO : digit == '1' ? Kind.ONE : Kind.UNDRIVEN, NO_TABLE);
  }
}
