package org.gatewarp.simulator.output;

import java.util.List;
import java.util.function.Consumer;

/** Opens and closes the nested scopes of a file, as what it lists moves from one to another. */
final class Scopes {
  private final Consumer<String> enter;
  private final Runnable leave;
  private List<String> current = List.of();

  Scopes(Consumer<String> enter, Runnable leave) {
    this.enter = enter;
    this.leave = leave;
  }

  void moveTo(List<String> scope) {
    int common = 0;
    while (common < Math.min(current.size(), scope.size())
        && current.get(common).equals(scope.get(common))) {
      common++;
    }
    current.subList(common, current.size()).forEach(unused -> leave.run());
    scope.subList(common, scope.size()).forEach(enter);
    current = scope;
  }
}
