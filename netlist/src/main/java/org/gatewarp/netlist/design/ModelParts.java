package org.gatewarp.netlist.design;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.gatewarp.netlist.Annotations;
import org.gatewarp.netlist.cell.CellType;
import org.gatewarp.netlist.cell.internal.ExactTables;
import org.gatewarp.netlist.cell.internal.Rows;
import org.gatewarp.netlist.diagnostic.Omissions;
import org.gatewarp.netlist.library.internal.LibraryCell;
import org.gatewarp.netlist.library.internal.Parts;
import org.gatewarp.netlist.library.internal.TypeInference;

/** Tabulates the logic of a model, as the parts that {@link Parts} lays out. */
final class ModelParts {
  private final Design design;
  private final ModelLogic logic;
  private final Set<String> supplies;
  private final Map<String, Integer> outputs;
  private final Omissions omissions;

  /** The names of the variables: the inputs, then the stores. */
  private final List<String> names;

  ModelParts(
      Design design,
      ModelLogic logic,
      List<String> inputs,
      Set<String> supplies,
      Map<String, Integer> outputs,
      Omissions omissions) {
    this.design = design;
    this.logic = logic;
    this.supplies = supplies;
    this.outputs = new LinkedHashMap<>(outputs);
    this.omissions = omissions;
    names = new ArrayList<>(inputs);
    IntStream.range(0, logic.stores.size())
        .forEach(store -> names.add(LibraryCell.innerNet("store" + store)));
  }

  /** Returns nothing if a part would have too many inputs. */
  Optional<List<CellType>> build() {
    outputs.values().removeIf(this::alwaysFloats);
    Parts parts =
        new Parts(
            names.subList(0, logic.inputCount()).stream()
                .filter(name -> !supplies.contains(name))
                .toList(),
            ExactTables.MOST_PINS);
    outputs.forEach((name, net) -> parts.output(name, reads(logic.cone(net))));
    for (int store = 0; store < logic.stores.size(); store++) {
      parts.store(List.of(names.get(logic.inputCount() + store)), reads(logic.coneOf(store)));
    }
    List<Parts.Part> plan = parts.plan();
    return plan.stream().anyMatch(part -> part.inputs().size() > ExactTables.MOST_PINS)
        ? Optional.empty()
        : Optional.of(plan.stream().map(this::tabulate).toList());
  }

  private boolean alwaysFloats(int net) {
    ModelLogic.Cone cone = logic.cone(net);
    int[] variables = cone.variables().stream().toArray();
    return variables.length <= 2
        && Arrays.stream(Rows.all(variables.length))
            .allMatch(
                row -> {
                  logic.evaluate(cone, variables, row);
                  return logic.value(net) == Rows.Z;
                });
  }

  private List<String> reads(ModelLogic.Cone cone) {
    for (Annotations.Signal signal :
        cone.undriven().isEmpty() ? List.<Annotations.Signal>of() : design.signals) {
      int root = design.root(signal.net());
      boolean notifier = design.netTypes.keySet().anySatisfy(net -> design.root(net) == root);
      // An open pin of a primitive is how a functional view says that it has no notifier.
      if (cone.undriven().contains(root)
          && !notifier
          && !signal.name().equalsIgnoreCase("notifier")
          && signal.net() == root
          && !isPinOfStore(root)) {
        omissions.add("nets in models have no driver", design.name + "/" + signal.path());
      }
    }
    return cone.variables().stream().mapToObj(names::get).toList();
  }

  private boolean isPinOfStore(int root) {
    return design.signals.stream().filter(signal -> design.root(signal.net()) == root).count() == 1
        && logic.stores.stream()
            .anyMatch(
                store ->
                    Arrays.stream(store.pins)
                        .anyMatch(net -> net >= 0 && design.root(net) == root));
  }

  private CellType tabulate(Parts.Part part) {
    int[] variables =
        Stream.concat(part.inputs().stream(), part.state().stream())
            .mapToInt(names::indexOf)
            .toArray();
    int own = part.inputs().size();
    TypeInference type = new TypeInference(design.name, part.inputs());
    for (String output : part.outputs()) {
      Integer net = outputs.get(output);
      ModelLogic.Cone cone = net == null ? null : logic.cone(net);
      type.output(
          output,
          (row, state) -> {
            if (net == null || cone == null) {
              return state;
            }
            logic.evaluate(cone, variables, Rows.with(row, own, state));
            return logic.value(net);
          });
    }
    if (!part.state().isEmpty()) {
      int store = variables[own] - logic.inputCount();
      type.storage(logic.step(store, variables), firstValue(logic.stores.get(store))).upright();
    }
    return type.build(true);
  }

  private int firstValue(Design.Instance store) {
    int output = design.root(store.pins[store.inputCount()]);
    return design
        .firstValues
        .keyValuesView()
        .select(stated -> design.root(stated.getOne()) == output)
        .collectInt(stated -> stated.getTwo())
        .detectIfNone(value -> true, store.type.firstValue());
  }
}
