package org.gatewarp.cli;

/** An option was given that would do nothing. A study drops it from that point instead. */
final class IneffectiveOptionException extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final String option;

  IneffectiveOptionException(String option, String circumstance) {
    super(option + " has no effect " + circumstance);
    this.option = option;
  }

  String option() {
    return option;
  }
}
