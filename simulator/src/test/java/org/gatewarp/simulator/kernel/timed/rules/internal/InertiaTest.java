package org.gatewarp.simulator.kernel.timed.rules.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.gatewarp.simulator.kernel.Kernel;
import org.junit.jupiter.api.Test;

class InertiaTest {
  /**
   * Both forms against the plain rule: a result shows if no other comes before its delay is over.
   */
  @Test
  void aChangeShowsUnlessTheNextResultComesBeforeIt() {
    for (int seed = 0; seed < 500; seed++) {
      Random random = new Random(seed);
      int[] times = random.ints(0, 40).distinct().limit(12).sorted().toArray();
      int[] delays = random.ints(times.length, 1, 6).toArray();
      List<Long> expected = new ArrayList<>();
      for (int i = 0; i < times.length; i++) {
        boolean differs = expected.size() % 2 == i % 2;
        if (differs && (i == times.length - 1 || times[i + 1] >= times[i] + delays[i])) {
          expected.add((long) times[i] + delays[i]);
        }
      }
      assertThat(byEvents(times, delays)).isEqualTo(expected);
      assertThat(byList(times, delays)).isEqualTo(expected);
    }
  }

  private static List<Long> byEvents(int[] times, int[] delays) {
    List<Long> shown = new ArrayList<>();
    long due = Kernel.NEVER;
    for (int i = 0; i < times.length; i++) {
      if (!Inertia.isPending(due, times[i])) {
        shown.add(due);
      }
      due = Inertia.due(shown.size() % 2, 1 - i % 2, times[i], delays[i]);
    }
    if (due != Kernel.NEVER) {
      shown.add(due);
    }
    return shown;
  }

  private static List<Long> byList(int[] times, int[] delays) {
    long[] list = new long[times.length + 1];
    int size = 0;
    int due = 0;
    for (int i = 0; i < times.length; i++) {
      for (int isNew : new int[] {0, -1}) {
        list[size] = times[i] + delays[i];
        size += Inertia.growth(due, times[i], isNew);
        due = Inertia.lastDue(due, times[i], delays[i], isNew);
      }
    }
    return Arrays.stream(list, 0, size).boxed().toList();
  }
}
