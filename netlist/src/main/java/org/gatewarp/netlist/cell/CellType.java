package org.gatewarp.netlist.cell;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.apiguardian.api.API;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.NetlistBuilder;
import org.gatewarp.netlist.cell.internal.ExactTables;
import org.gatewarp.netlist.diagnostic.InputException;
import org.jspecify.annotations.Nullable;

/**
 * What a standard cell does. Every table is over its {@link #variables}: the inputs and then, if it
 * has storage, the stored value and its inverse.
 *
 * @param powerPins pins that may be connected and mean nothing
 * @param firstValue what it stores at time 0, or {@link Cell#UNSTATED}
 */
@API(status = API.Status.INTERNAL)
public record CellType(
    String name,
    List<String> inputs,
    List<String> variables,
    List<Output> outputs,
    @Nullable Storage storage,
    Set<String> powerPins,
    int firstValue) {

  /** Makes one that states no first value. */
  public CellType(
      String name,
      List<String> inputs,
      List<String> variables,
      List<Output> outputs,
      @Nullable Storage storage,
      Set<String> powerPins) {
    this(name, inputs, variables, outputs, storage, powerPins, Cell.UNSTATED);
  }

  /**
   * An output pin. While {@code threeState} holds, nothing drives it.
   *
   * @param exact what it does on x and z, if the Boolean tables do not say
   */
  public record Output(
      String name, long[] function, long @Nullable [] threeState, @Nullable ExactTables exact) {
    /** Makes one that its Boolean tables describe. */
    public Output(String name, long[] function, long @Nullable [] threeState) {
      this(name, function, threeState, null);
    }
  }

  /**
   * A flip-flop, which takes its data when {@code clock} rises, or a latch, which follows it while
   * {@code clock} holds.
   *
   * @param bothFirst the stored {@link Logic} value while clear and preset both hold
   * @param bothSecond what its inverse is then
   */
  public record Storage(
      boolean latch,
      long[] clock,
      long[] data,
      long[] clear,
      long[] preset,
      byte bothFirst,
      byte bothSecond) {}

  /** Returns the index of a pin among the inputs and then the outputs, or -1. */
  public int pin(String pinName) {
    int index = inputs.indexOf(pinName);
    for (int i = 0; index < 0 && i < outputs.size(); i++) {
      index = outputs.get(i).name.equals(pinName) ? inputs.size() + i : index;
    }
    return index;
  }

  /** Returns the same with other outputs. */
  public CellType withOutputs(List<Output> others) {
    return new CellType(name, inputs, variables, others, storage, powerPins, firstValue);
  }

  /** Returns the index of a pin among the outputs, or -1. */
  public int output(String pinName) {
    int index = outputs.size() - 1;
    while (index >= 0 && !outputs.get(index).name.equals(pinName)) {
      index--;
    }
    return index;
  }

  /** Returns the names of the inputs and then the outputs. */
  public List<String> pinNames() {
    return Stream.concat(inputs.stream(), outputs.stream().map(Output::name)).toList();
  }

  /** Builds a type from formulas in Liberty's syntax. */
  public static final class Builder {
    private final String name;
    private final List<String> inputs;
    private final List<String> variables;
    private final List<Output> outputs = new ArrayList<>();
    private @Nullable Storage storage;

    /** {@code state} names the stored value and its inverse, or is empty. */
    public Builder(String name, List<String> inputs, List<String> state) {
      this.name = name;
      this.inputs = inputs;
      variables = Stream.concat(inputs.stream(), state.stream()).toList();
      if (variables.size() > NetlistBuilder.MAX_LUT_PINS) {
        throw new InputException(
            "it has more than " + NetlistBuilder.MAX_LUT_PINS + " inputs and stored values");
      }
    }

    private long[] table(String formula) {
      return Formula.table(formula, variables, Formula.Syntax.LIBERTY);
    }

    /** Adds an output. {@code threeState} may be "0". */
    public Builder output(String pin, String function, String threeState) {
      outputs.add(
          new Output(pin, table(function), threeState.equals("0") ? null : table(threeState)));
      return this;
    }

    /** Sets the storage. {@code both} is two of 0, 1 and x. */
    public Builder storage(
        boolean latch, String clock, String data, String clear, String preset, String both) {
      storage =
          new Storage(
              latch,
              table(clock),
              table(data),
              table(clear),
              table(preset),
              (byte) Logic.parse(both.charAt(0)),
              (byte) Logic.parse(both.charAt(1)));
      return this;
    }

    public CellType build(Set<String> powerPins) {
      return new CellType(name, inputs, variables, List.copyOf(outputs), storage, powerPins);
    }
  }
}
