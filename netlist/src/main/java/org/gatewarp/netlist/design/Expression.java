package org.gatewarp.netlist.design;

import java.util.List;
import org.apiguardian.api.API;
import org.gatewarp.netlist.Kind;

/** A structural expression, as a netlist's reader found it. */
@API(status = API.Status.INTERNAL)
public sealed interface Expression {
  /** A net or a whole bus. */
  record Name(String name) implements Expression {}

  /**
   * Bits of a bus, from the left index to the right.
   *
   * @param anyOrder whether the two are just the highest and the lowest
   */
  record Slice(String name, int left, int right, boolean anyOrder) implements Expression {
    /** Makes one in the order of the declaration. */
    public Slice(String name, int left, int right) {
      this(name, left, right, false);
    }
  }

  /** Digits 0, 1, x and z, highest first. */
  record Constant(String digits, boolean signed, boolean sized) implements Expression {
    /** Makes one of just so many bits, without a sign. */
    public Constant(String digits) {
      this(digits, /* signed= */ false, /* sized= */ true);
    }

    /** Returns the digit that extends it, in an expression that is signed or is not. */
    public char fill(boolean inSigned) {
      char top = digits.charAt(0);
      return inSigned || (!sized && top >= 'x') ? top : '0';
    }
  }

  /** {@code $signed} or {@code $unsigned}. */
  record Cast(Expression operand, boolean signed) implements Expression {}

  /** A 1 for each bit in which two values are not the very same, x and z included. */
  record Differences(List<Expression> sides) implements Expression {}

  /** What one of an array of instances gets, for a port of some width. Place 0 is the rightmost. */
  record Share(Expression whole, int place, int count, int width) implements Expression {}

  /** Parts side by side, highest first, so many times over. */
  record Concatenation(List<Expression> parts, int times) implements Expression {}

  /** A gate applied bit by bit. */
  record Bitwise(Kind kind, List<Expression> operands) implements Expression {}

  /** A gate over all the bits of one operand. */
  record Reduction(Kind kind, Expression operand) implements Expression {}

  /** The first value where a one-bit condition holds, else the second. */
  record Choice(Expression condition, Expression whenOne, Expression whenZero)
      implements Expression {}

  /**
   * The bit of a constant that an index names: a look-up table.
   *
   * @param shifts whether it is that bit and all above it, as in {@code TABLE >> index}
   */
  record Lookup(Constant table, Expression index, boolean shifts) implements Expression {
    /** Makes one of a single bit. */
    public Lookup(Constant table, Expression index) {
      this(table, index, false);
    }
  }

  /** Returns the inverse of an expression. */
  static Expression not(Expression operand) {
    return new Bitwise(Kind.NOT, List.of(operand));
  }
}
