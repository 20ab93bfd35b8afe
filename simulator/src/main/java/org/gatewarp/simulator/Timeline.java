package org.gatewarp.simulator;

import java.util.List;
import java.util.Map;
import org.gatewarp.simulator.ledger.Tracing;

/**
 * How a traced Time Warp run went. Empty for any other run.
 *
 * @param stragglers for each net, how often one of its events came too late and caused a rollback
 */
public record Timeline(List<Tracing> workers, Map<String, Long> stragglers) {
  public static final Timeline NONE = new Timeline(List.of(), Map.of());
}
