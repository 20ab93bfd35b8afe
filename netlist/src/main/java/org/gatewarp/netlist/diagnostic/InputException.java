package org.gatewarp.netlist.diagnostic;

import java.util.List;
import java.util.stream.Collectors;

/** Bad usage or bad input. The message is ready to show to a user. */
public final class InputException extends IllegalArgumentException {
  private static final long serialVersionUID = 1;

  private final transient List<Diagnostic> diagnostics;

  public InputException(String cause) {
    this(new Diagnostic(null, cause));
  }

  public InputException(Diagnostic diagnostic) {
    this(List.of(diagnostic));
  }

  public InputException(List<Diagnostic> diagnostics) {
    super(diagnostics.stream().map(Diagnostic::toString).collect(Collectors.joining("\n")));
    this.diagnostics = List.copyOf(diagnostics);
  }

  public List<Diagnostic> diagnostics() {
    return diagnostics;
  }
}
