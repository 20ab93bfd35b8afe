package org.gatewarp.netlist.verilog.internal;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.design.Expression;
import org.gatewarp.netlist.design.Module;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.Location;
import org.gatewarp.netlist.text.internal.TokenStream;
import org.jspecify.annotations.Nullable;

/**
 * Parses the {@code always} blocks that are plainly storage: a flip-flop with an enable and
 * asynchronous set and clear, or a latch. Each is one chain of {@code if} and {@code else}.
 */
final class AlwaysParser {
  private static final int MOST_BLOCKS = 200;

  private final TokenStream tokens;
  private final ExpressionParser expressions;
  private final Parsing parsing;
  private final List<Branch> branches = new ArrayList<>();

  /** The nets that a latch waits for, if it lists them. */
  private final Set<Expression> levels = new HashSet<>();

  private boolean clocked;
  private boolean nonblocking;

  /** A pin, and whether it acts while it is high. */
  private record Control(Expression pin, boolean high) {
    static Control of(Expression condition) {
      if (condition instanceof Expression.Reduction all && all.kind() == Kind.NOR) {
        return new Control(all.operand(), false);
      }
      return condition instanceof Expression.Bitwise bits && bits.kind() == Kind.NOT
          ? new Control(bits.operands().get(0), false)
          : new Control(condition, true);
    }

    String letter() {
      return high ? "P" : "N";
    }

    Expression holds() {
      return high ? pin : Expression.not(pin);
    }
  }

  private record Branch(
      Location where, @Nullable Control condition, Expression target, Expression value) {}

  AlwaysParser(Parsing parsing) {
    this.parsing = parsing;
    tokens = parsing.tokens();
    expressions = parsing.expressions();
  }

  /** Parses a block, from its keyword on. */
  Module.Item parse() {
    InputException refusal = expressions.behavioural();
    boolean latch = tokens.next().equals("always_latch");
    List<Control> edges = latch ? new ArrayList<>() : readEvents();
    int events = edges.size();
    clocked = events > 0;
    readStatement(!clocked);
    Branch last = branches.get(branches.size() - 1);
    List<Branch> resets = branches.subList(0, branches.size() - 1);
    resets.forEach(reset -> edges.remove(reset.condition));
    boolean fits =
        (clocked ? edges.size() == 1 && events == resets.size() + 1 : last.condition != null)
            && branches.stream().allMatch(branch -> branch.target.equals(last.target))
            && branches.stream().allMatch(this::isAwaited)
            && resets.stream().allMatch(reset -> level(reset) >= 0)
            && resets.stream().map(AlwaysParser::level).distinct().count() == resets.size();
    if (!fits) {
      throw refusal;
    }
    Module.Generic storage =
        storage(clocked ? edges.get(0) : requireNonNull(last.condition), resets, last);
    return parsing.around().timing().hosted() && resets.size() < 2
        ? new Module.Process(last.where, storage, nonblocking)
        : storage;
  }

  private boolean isAwaited(Branch branch) {
    return levels.isEmpty()
        || (branch.condition != null
            && levels.contains(branch.condition.pin)
            && (branch.value instanceof Expression.Constant || levels.contains(branch.value)));
  }

  /** Reads {@code @*} or a list of events, and returns the edges. */
  private List<Control> readEvents() {
    List<Control> edges = new ArrayList<>();
    require(tokens.accept("@"));
    if (!tokens.accept("*") && !tokens.accept("(*)")) {
      require(tokens.accept("("));
      int events = 0;
      do {
        events++;
        boolean high = tokens.accept("posedge");
        boolean edge = high || tokens.accept("negedge");
        Expression net = expressions.primary();
        if (edge) {
          edges.add(new Control(net, high));
        } else {
          levels.add(net);
        }
      } while (tokens.accept("or") || tokens.accept(","));
      require(tokens.accept(")") && (edges.isEmpty() || edges.size() == events));
    }

    return edges;
  }

  private void readStatement(boolean mayBlock) {
    int blocks = 0;
    boolean more = true;
    while (more) {
      for (; tokens.accept("begin"); blocks++) {
        require(blocks < MOST_BLOCKS);
      }
      Control condition = null;
      if (tokens.accept("if")) {
        require(tokens.accept("("));
        condition = Control.of(expressions.parse());
        require(tokens.accept(")"));
      }
      readAssignment(condition, mayBlock);
      more = condition != null && tokens.accept("else");
    }
    for (; blocks > 0; blocks--) {
      require(tokens.accept("end"));
    }
  }

  private void readAssignment(@Nullable Control condition, boolean mayBlock) {
    boolean block = tokens.accept("begin");
    Location where = tokens.location();
    require(!ModuleParser.startsBehaviour(tokens));
    Expression target = expressions.primary();
    nonblocking |= tokens.at("<=");
    require(tokens.accept("<=") || (mayBlock && tokens.accept("=")));
    parsing.skipDelay();
    branches.add(new Branch(where, condition, target, expressions.parse()));
    tokens.expect(";");
    require(!block || tokens.accept("end"));
  }

  private void require(boolean plain) {
    if (!plain) {
      throw expressions.behavioural();
    }
  }

  /** Returns the 0 or the 1 that a reset gives, or -1 for any other value. */
  private static int level(Branch reset) {
    String digits = reset.value instanceof Expression.Constant constant ? constant.digits() : "";
    return digits.matches("0+") ? 0 : digits.matches("0*1") ? 1 : -1;
  }

  /** Returns one of Yosys's cells, whose pins are in the order of the letters of its name. */
  private Module.Generic storage(Control clock, List<Branch> resets, Branch last) {
    List<Control> controls = new ArrayList<>(List.of(clock));
    String family = clocked ? "DFF" : "DLATCH";
    String letters = clock.letter();
    if (resets.size() == 1) {
      controls.add(requireNonNull(resets.get(0).condition));
      letters += controls.get(1).letter() + level(resets.get(0));
    } else if (resets.size() == 2) {
      Control first = requireNonNull(resets.get(0).condition);
      Control second = requireNonNull(resets.get(1).condition);
      // The cell's clear wins, so one that comes second must give way to the set.
      controls.addAll(
          level(resets.get(0)) == 0
              ? List.of(second, first)
              : List.of(
                  first,
                  new Control(
                      new Expression.Bitwise(
                          Kind.AND, List.of(second.holds(), Expression.not(first.holds()))),
                      true)));
      family += "SR";
      letters += controls.get(1).letter() + controls.get(2).letter();
    }
    if (clocked && last.condition != null) {
      controls.add(last.condition);
      family += "E";
      letters += last.condition.letter();
    }
    List<Expression> pins = new ArrayList<>(controls.stream().map(Control::pin).toList());
    pins.addAll(List.of(last.value, last.target));
    return new Module.Generic(last.where, "$_" + family + "_" + letters + "_", pins);
  }
}
