package org.gatewarp.simulator.corner.internal;

import java.nio.LongBuffer;
import java.util.ArrayList;
import java.util.List;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;
import org.gatewarp.simulator.slack.internal.Slack;
import org.jspecify.annotations.Nullable;

/**
 * What a {@link Replay} has shown, but for its violations.
 *
 * @param cycles how many were compared
 * @param unknown how much storage was x in all of them, even without delays
 * @param differsAt for each test, the end of the first cycle in which anything differs, or -1
 */
public record Outcome(
    long cycles, long unknown, long[] differsAt, @Nullable Difference first, List<Slack> slacks) {

  long[] toWords() {
    LongArrayList words = LongArrayList.newListWith(cycles, unknown, differsAt.length);
    words.addAll(differsAt);
    words.addAll(
        first == null
            ? new long[] {-1}
            : new long[] {
              first.net(),
              first.column(),
              first.time(),
              first.since(),
              first.expected(),
              first.actual(),
              first.others()
            });
    slacks.forEach(slack -> words.addAll(slack.net(), slack.setup(), slack.hold(), slack.period()));
    return words.toArray();
  }

  static Outcome ofWords(long[] all) {
    LongBuffer words = LongBuffer.wrap(all);
    long cycles = words.get();
    long unknown = words.get();
    long[] differsAt = new long[(int) Math.min(all.length, words.get())];
    int net = (int) words.get(differsAt).get();
    Difference first =
        net < 0
            ? null
            : new Difference(
                net,
                (int) words.get(),
                words.get(),
                words.get(),
                (int) words.get(),
                (int) words.get(),
                (int) words.get());
    List<Slack> slacks = new ArrayList<>();
    while (words.hasRemaining()) {
      slacks.add(new Slack((int) words.get(), words.get(), words.get(), words.get()));
    }
    return new Outcome(cycles, unknown, differsAt, first, slacks);
  }
}
