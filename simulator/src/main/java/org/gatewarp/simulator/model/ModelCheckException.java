package org.gatewarp.simulator.model;

import org.gatewarp.netlist.diagnostic.RunFailedException;

/** A checked run found a process that does not survive a rollback. */
public final class ModelCheckException extends RunFailedException {
  private static final long serialVersionUID = 1;

  ModelCheckException(String message) {
    super(message);
  }
}
