package org.gatewarp.netlist.design;

import java.util.List;
import org.apiguardian.api.API;
import org.gatewarp.netlist.Kind;

/** A structural expression, as a netlist's reader found it. */
@API(status = API.Status.INTERNAL)
public sealed interface Expression {
  /** A net or a whole bus. */
  record Name(String name) implements Expression {}

  /** Bits of a bus, from the left index to the right. */
  record Slice(String name, int left, int right) implements Expression {}

  /** Digits 0, 1 and x, highest first. */
  record Constant(String digits) implements Expression {}

  /** Parts side by side, highest first, so many times over. */
  record Concatenation(List<Expression> parts, int times) implements Expression {}

  /** A gate applied bit by bit. */
  record Bitwise(Kind kind, List<Expression> operands) implements Expression {}

  /** A gate over all the bits of one operand. */
  record Reduction(Kind kind, Expression operand) implements Expression {}

  /** The first value where a one-bit condition holds, else the second. */
  record Choice(Expression condition, Expression whenOne, Expression whenZero)
      implements Expression {}

  /** Returns the inverse of an expression. */
  static Expression not(Expression operand) {
    return new Bitwise(Kind.NOT, List.of(operand));
  }
}
