package org.gatewarp.verify;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.eclipse.collections.impl.list.mutable.primitive.ByteArrayList;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.Stimulus;
import org.gatewarp.simulator.epoch.Epoch;
import org.gatewarp.simulator.run.Job;
import org.gatewarp.simulator.version.Versions;
import org.jspecify.annotations.Nullable;

/** The inputs of all versions. When a scenario's own vectors run out, it follows the base again. */
final class ScenarioVectors implements AutoCloseable {
  private final Netlist netlist;
  private final Stimulus.Reader base;
  private final Map<Long, Map<Integer, Stimulus>> switches = new HashMap<>();
  private final Map<Integer, Stimulus.Reader> readers = new HashMap<>();
  private final byte[] row;
  private long cycle;

  ScenarioVectors(Netlist netlist, Stimulus stimulus, List<Scenario> scenarios) {
    this.netlist = netlist;
    row = new byte[netlist.inputCount()];
    for (int i = 0; i < scenarios.size(); i++) {
      int version = i;
      scenarios
          .get(i)
          .stimuli()
          .forEach(
              (from, other) ->
                  switches.computeIfAbsent(from, unused -> new HashMap<>()).put(version, other));
    }
    base = stimulus.open(netlist);
  }

  /** Returns the next cycle's inputs, or null at the end of the stimulus. */
  Versions @Nullable [] next() {
    if (!base.next(row, 0)) {
      return null;
    }
    Versions[] inputs = new Versions[row.length];
    Arrays.setAll(inputs, i -> Versions.all(row[i]));
    switches
        .getOrDefault(cycle++, Map.of())
        .forEach(
            (version, other) ->
                Optional.ofNullable(readers.put(version, other.open(netlist)))
                    .ifPresent(Stimulus.Reader::close));
    readers.forEach(
        (version, reader) -> {
          if (reader.next(row, 0)) {
            Arrays.setAll(inputs, i -> inputs[i].with(version, row[i]));
          }
        });
    return inputs;
  }

  /** Returns the next epoch of up to so many cycles, or null at the end of the stimulus. */
  @Nullable Epoch next(int cycles, long period) {
    long first = cycle;
    ByteArrayList stream = new ByteArrayList();
    Stream.generate(this::next)
        .limit(cycles)
        .takeWhile(Objects::nonNull)
        .flatMap(Arrays::stream)
        .forEachOrdered(input -> input.writeTo(stream));
    Job.checkLength(cycle, period);
    return cycle == first
        ? null
        : new Epoch(first * period, cycle * period, stream.toArray(), false);
  }

  @Override
  public void close() {
    base.close();
    readers.values().forEach(Stimulus.Reader::close);
  }
}
