package org.gatewarp.netlist.design;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.gatewarp.netlist.Kind;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.cell.CellType;
import org.gatewarp.netlist.cell.Library;
import org.gatewarp.netlist.design.internal.Drive;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;

/** Adds to a design what a module's statements say, instances apart. */
final class Statements {
  private final Design design;
  private final Library library;
  private final HostRules host;

  Statements(Design design, Catalogue catalogue) {
    this.design = design;
    library = catalogue.library;
    host = catalogue.host;
  }

  void add(Scope scope, Module.Item item) {
    if (item instanceof Module.Assign assign) {
      link(
          scope,
          new Module.Link(assign.where(), assign.target(), assign.value(), null, Drive.STRONG));
    } else if (item instanceof Module.Link link) {
      link(scope, link);
    } else if (item instanceof Module.Gate gate) {
      int[] inputs = gate.inputs().stream().mapToInt(input -> scope.pin(input, false)).toArray();
      design.gates.add(
          new Design.Gate(
              gate.where(), gate.kind(), gate.table(), scope.pin(gate.output(), true), inputs));
    } else if (item instanceof Module.Generic generic) {
      addGeneric(scope, generic, library.generic(generic.type()));
    } else if (item instanceof Module.Always always) {
      addGeneric(
          scope,
          always.storage(),
          host.typeOf(library.generic(always.storage().type()), always.nonblocking()));
    } else if (item instanceof Module.Delay delay) {
      design.delays.add(
          new Design.Delay(
              delay.where(),
              scope.pin(delay.target(), true),
              scope.pin(delay.source(), true),
              delay.delays()));
    } else if (item instanceof Module.Alias alias) {
      design.join(scope.pin(alias.first(), true), scope.pin(alias.second(), true));
    } else if (item instanceof Module.Typed typed) {
      Arrays.stream(scope.target(typed.nets()))
          .forEach(net -> design.netTypes.put(net, typed.type()));
    } else if (item instanceof Module.Initial initial) {
      int[] target = scope.target(initial.target());
      String digits =
          String.valueOf(initial.value().fill(initial.value().signed())).repeat(target.length)
              + initial.value().digits();
      for (int bit = 0; bit < target.length; bit++) {
        int value = Logic.parse(digits.charAt(digits.length() - 1 - bit));
        if (value != Logic.X) {
          design.firstValues.put(target[bit], (byte) value);
        }
      }
    }
  }

  private void link(Scope scope, Module.Link link) {
    int[] target = scope.target(link.target());
    int[] value = scope.value(link.value(), target.length);
    Expression condition = link.enable();
    int enable = condition == null ? -1 : scope.pin(condition, false);
    for (int bit = 0; bit < target.length; bit++) {
      if (scope.module.details().singleDrivers) {
        design.join(target[bit], value[bit]);
      } else {
        design.links.add(
            new Design.Link(link.where(), target[bit], value[bit], enable, link.drive()));
      }
    }
  }

  private void addGeneric(Scope scope, Module.Generic generic, CellType type) {
    List<Expression> pins = generic.pins();
    int[] outputs = scope.target(pins.get(pins.size() - 1));
    int[] controls =
        pins.subList(0, pins.size() - 2).stream().mapToInt(pin -> scope.pin(pin, false)).toArray();
    int[] data = scope.value(pins.get(pins.size() - 2), outputs.length);
    if (host.isProcess(type) && generic.type().startsWith("$_DFF")) {
      // A block wakes only after the changes that came with its edge.
      controls[0] = design.gate(generic.where(), Kind.BUF, Design.NO_TABLE, controls[0]);
    }
    if (outputs.length > 1 && generic.type().matches(".*(SR|[NP]1).*")) {
      throw new InputException(
          new Diagnostic(
              generic.where(),
              "a bus that is set asynchronously is behavioural Verilog",
              Elaborator.SYNTHESIZE));
    }
    for (int bit = 0; bit < outputs.length; bit++) {
      design.add(
          generic.where(),
          type,
          type.storage() == null
              ? new int[] {data[bit], controls[0], outputs[bit]}
              : IntStream.concat(Arrays.stream(controls), IntStream.of(data[bit], outputs[bit]))
                  .toArray());
    }
  }

  /** Adds Yosys's {@code $lut}, whose output is the bit of its table that its inputs number. */
  void addLut(Scope scope, Module.Instance instance) {
    Expression.Constant table = instance.parameters().get("LUT");
    int input = instance.ports().indexOf("A");
    int output = instance.ports().indexOf("Y");
    if (table == null
        || input < 0
        || output < 0
        || instance.values().contains(null)
        || !table.digits().matches("[01]+")) {
      throw new InputException("a $lut needs a parameter LUT of 0s and 1s, and the ports A and Y");
    }
    add(
        scope,
        new Module.Assign(
            instance.where(),
            requireNonNull(instance.values().get(output)),
            new Expression.Lookup(table, requireNonNull(instance.values().get(input)))));
  }
}
