package org.gatewarp.netlist.verilog.internal;

import java.util.List;
import java.util.function.Consumer;
import org.gatewarp.netlist.NetlistBuilder;
import org.gatewarp.netlist.cell.internal.Transitions;
import org.gatewarp.netlist.design.Elaborator;
import org.gatewarp.netlist.design.Expression;
import org.gatewarp.netlist.design.Module;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Location;
import org.gatewarp.netlist.diagnostic.Omissions;
import org.gatewarp.netlist.library.internal.LibraryCell;
import org.gatewarp.netlist.text.internal.TokenStream;
import org.jspecify.annotations.Nullable;

/** What the parsers of one module share. */
record Parsing(
    TokenStream tokens,
    ExpressionParser expressions,
    Module module,
    ModuleParser.Surroundings around) {
  private static final int LONGEST_ARRAY = 1 << 16;

  Omissions omissions() {
    return around.omissions();
  }

  void add(Module.Item item) {
    if (module.items().size() == NetlistBuilder.MAX_NETS) {
      throw tokens.error(
          "this module has more statements than the limit of " + NetlistBuilder.MAX_NETS, "");
    }
    module.items().add(item);
  }

  /** Reads items with commas between them and a semicolon after. */
  void readList(Consumer<Location> item) {
    do {
      item.accept(tokens.location());
    } while (tokens.accept(","));
    tokens.expect(";");
  }

  void passOver(String sort, Location where) {
    module.details().passOver(omissions(), sort, where);
  }

  /** Reads the delay of a driver, and returns its {@link Transitions} if it has one that counts. */
  int @Nullable [] readDelay() {
    if (!tokens.at("#") || !(around.timing().hosted() || around.timing().paths())) {
      skipDelay();
      return null;
    }
    Location where = tokens.location();
    List<List<Replay.Token>> given = takeDelay();
    SpecifyValues values = new SpecifyValues(around);
    try {
      return Transitions.ofGate(
          given.stream().mapToInt(value -> values.ticks(value, where)).toArray());
    } catch (InputException e) {
      if (around.timing().hosted()) {
        throw e;
      }
      omissions().add(Elaborator.DELAYS_PASSED_OVER, where.toString());
      return null;
    }
  }

  private List<List<Replay.Token>> takeDelay() {
    tokens.expect("#");
    return tokens.at("(")
        ? Replay.arguments(tokens)
        : List.of(List.of(Replay.Token.take(tokens, "a delay")));
  }

  /**
   * Returns what a driver with some delay, or with none, must drive for its value to reach a
   * target.
   */
  Expression through(int @Nullable [] delay, Expression target, Location where) {
    if (delay == null) {
      return target;
    }
    if (!around.timing().hosted() && !isOneBit(target)) {
      omissions().add(Elaborator.DELAYS_PASSED_OVER, where.toString());
      return target;
    }
    Expression early = new Expression.Name(LibraryCell.innerNet("early" + module.items().size()));
    add(new Module.Delay(where, target, early, delay));
    return early;
  }

  private boolean isOneBit(Expression target) {
    return target instanceof Expression.Name net
        ? module.wire(net.name()).width() == 1
        : target instanceof Expression.Slice slice && slice.left() == slice.right();
  }

  void skipDelay() {
    if (tokens.at("#")) {
      Location where = tokens.location();
      if (takeDelay().stream().flatMap(List::stream).allMatch(token -> token.text().equals("0"))) {
        passOver(Elaborator.DELAYS_PASSED_OVER, where);
      } else {
        omissions().add(Elaborator.DELAYS_PASSED_OVER, where.toString());
      }
    }
  }

  /** Reads a range, if there is one, as that of a wire. */
  Module.Wire readRange() {
    if (!tokens.accept("[")) {
      return Module.Wire.scalar(Module.Direction.NONE);
    }
    int left = expressions.index();
    tokens.expect(":");
    Module.Wire bus = new Module.Wire(Module.Direction.NONE, true, left, expressions.index());
    if (bus.width() > Module.WIDEST) {
      throw tokens.error("this bus is wider than the limit of " + Module.WIDEST + " bits", "");
    }
    tokens.expect("]");
    return bus;
  }

  /** Reads the range of an array of instances, if there is one. */
  Module.Wire readArray() {
    Module.Wire array = readRange();
    if (array.width() > LONGEST_ARRAY) {
      throw tokens.error("this array is longer than the limit of " + LONGEST_ARRAY, "");
    }
    return array;
  }

  /** Returns what one instance of an array gets of a connection. */
  static Expression share(Expression whole, Module.Wire array, int place) {
    return array.bus() ? new Expression.Share(whole, place, array.width(), 1) : whole;
  }
}
