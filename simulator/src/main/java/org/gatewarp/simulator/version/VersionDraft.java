package org.gatewarp.simulator.version;

import java.nio.ByteBuffer;
import java.util.Arrays;
import org.eclipse.collections.impl.list.mutable.primitive.ByteArrayList;
import org.gatewarp.simulator.epoch.Changes;
import org.gatewarp.simulator.epoch.Epoch;
import org.gatewarp.simulator.epoch.Results;
import org.gatewarp.simulator.logic.Change;

/**
 * One worker's results of an epoch, for all versions. In {@link Results}:
 *
 * <ul>
 *   <li>the samples are a stream of {@link Versions}: for each cycle, the worker's outputs, then
 *       one that is 1 in the versions that differ on any of its nets;
 *   <li>the state has, as longs, each version's events that it did not share with the base run;
 *   <li>a change's net is {@code net + nets * i}, for the i-th watched version;
 *   <li>the number of changes is that of the base run.
 * </ul>
 */
final class VersionDraft {
  final Epoch epoch;

  private final VersionLoad load;
  private final Versions[] vectors;
  private final ByteArrayList samples = new ByteArrayList();
  private final Changes.Builder changes = new Changes.Builder();
  private long[] unshared = {};
  private long baseChanges;

  VersionDraft(Epoch epoch, VersionLoad load) {
    this.epoch = epoch;
    this.load = load;
    ByteBuffer stream = ByteBuffer.wrap(epoch.vectors());
    vectors = new Versions[epoch.cyclesEnded(load.period()) * load.inputs()];
    Arrays.setAll(vectors, i -> Versions.readFrom(stream));
  }

  Versions input(long cycle, int column) {
    return vectors[(int) (cycle - epoch.start() / load.period()) * load.inputs() + column];
  }

  void addSample(Versions value) {
    value.writeTo(samples);
  }

  void addChange(long time, int net, Versions old, Versions value) {
    baseChanges += Change.differ(old.base(), value.base());
    int words = Math.max(old.words(), value.words());
    unshared =
        words * Long.SIZE > unshared.length ? Arrays.copyOf(unshared, words * Long.SIZE) : unshared;
    for (int word = 0; word < words; word++) {
      long changed =
          (old.ones(word) ^ value.ones(word)) | (old.unknowns(word) ^ value.unknowns(word));
      for (long own = changed & (old.differing(word) | value.differing(word));
          own != 0;
          own &= own - 1) {
        unshared[word * Long.SIZE + Long.numberOfTrailingZeros(own)]++;
      }
    }
    for (int i = 0; i < load.watched().length; i++) {
      if (old.in(load.watched()[i]) != value.in(load.watched()[i])) {
        changes.add(
            time, load.fragment().globalNets()[net] + load.nets() * i, value.in(load.watched()[i]));
      }
    }
  }

  Results finish() {
    ByteBuffer counts = ByteBuffer.allocate(Long.BYTES * unshared.length);
    counts.asLongBuffer().put(unshared);
    return new Results(
        samples.toArray(), counts.array(), changes.build(), baseChanges, new long[0]);
  }
}
