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
 * asynchronous set and clear, or a latch. Each is a tree of {@code if} and {@code else} that
 * assigns to one target.
 */
final class AlwaysParser {

  private final TokenStream tokens;
  private final ExpressionParser expressions;
  private final Parsing parsing;
  private final List<Branch> branches = new ArrayList<>();

  /** The nets that a latch waits for, if it lists them. */
  private final Set<Expression> levels = new HashSet<>();

  private boolean clocked;
  private boolean nonblocking;
  private @Nullable Expression target;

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
    flatten(tokens.nested(this::readStatement), events - 1);
    Branch last = branches.get(branches.size() - 1);
    List<Branch> resets = branches.subList(0, branches.size() - 1);
    resets.forEach(reset -> edges.remove(reset.condition));
    boolean fits =
        (clocked ? edges.size() == 1 && events == resets.size() + 1 : last.condition != null)
            && branches.stream().allMatch(this::isAwaited)
            && resets.stream().allMatch(reset -> level(reset) >= 0)
            && resets.stream().map(AlwaysParser::level).distinct().count() == resets.size();
    if (!fits) {
      throw refusal;
    }
    Module.Generic storage =
        storage(clocked ? edges.get(0) : requireNonNull(last.condition), resets, last);
    return parsing.around().timing().hosted() && resets.size() < 2
        ? new Module.Always(last.where, storage, nonblocking)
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

  /** An assignment, or with a condition a choice. What is absent keeps the value. */
  private record Step(
      Location where,
      @Nullable Control condition,
      @Nullable Step then,
      @Nullable Step otherwise,
      @Nullable Branch assignment) {}

  private Step readStatement() {
    Location where = tokens.location();
    if (tokens.accept("begin")) {
      Step only = tokens.nested(this::readStatement);
      require(tokens.accept("end"));
      return only;
    }
    if (tokens.accept("if")) {
      require(tokens.accept("("));
      Control condition = Control.of(expressions.parse());
      require(tokens.accept(")"));
      return new Step(
          where,
          condition,
          tokens.nested(this::readStatement),
          tokens.accept("else") ? tokens.nested(this::readStatement) : null,
          null);
    }
    require(!ModuleParser.startsBehaviour(tokens));
    Expression assigned = expressions.primary();
    require(target == null || target.equals(assigned));
    target = assigned;
    nonblocking |= tokens.at("<=");
    require(tokens.accept("<=") || (!clocked && tokens.accept("=")));
    parsing.skipDelay();
    Branch assignment = new Branch(where, null, assigned, expressions.parse());
    tokens.expect(";");
    return new Step(where, null, null, null, assignment);
  }

  /**
   * Lists so many resets, or for a latch all but the last choice, and then the rest as one branch.
   */
  private void flatten(Step top, int resets) {
    Step step = top;
    for (;
        step.otherwise != null && (!clocked || branches.size() < resets);
        step = step.otherwise) {
      branches.add(branchOf(step.condition, requireNonNull(step.then)));
    }
    branches.add(
        step.condition == null || step.otherwise != null
            ? branchOf(null, step)
            : branchOf(step.condition, requireNonNull(step.then)));
  }

  private Branch branchOf(@Nullable Control condition, Step step) {
    require(clocked || step.assignment != null);
    return new Branch(
        step.assignment == null ? step.where : step.assignment.where,
        condition,
        requireNonNull(target),
        valueOf(step));
  }

  /** Under a host, a condition that is x does not hold. Elsewhere it may. */
  private Expression valueOf(@Nullable Step step) {
    if (step == null || step.condition == null) {
      return step == null ? requireNonNull(target) : requireNonNull(step.assignment).value;
    }
    Expression any = new Expression.Reduction(Kind.OR, step.condition.pin);
    Expression holds =
        parsing.around().timing().hosted()
            ? new Expression.Reduction(
                Kind.NOR,
                new Expression.Differences(
                    List.of(any, new Expression.Constant(step.condition.high ? "1" : "0"))))
            : step.condition.high ? any : Expression.not(any);
    return new Expression.Choice(holds, valueOf(step.then), valueOf(step.otherwise));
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
