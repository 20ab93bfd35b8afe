package org.gatewarp.simulator.kernel.cluster;

import java.util.Arrays;
import org.gatewarp.simulator.kernel.Kernel;

/** Nets by the time at which they may change. An entry that has been overtaken is left in. */
final class EventHeap {
  private long[] times = new long[16];
  private int[] nets = new int[16];
  private int size;

  int size() {
    return size;
  }

  void clear() {
    size = 0;
  }

  long firstTime() {
    return size == 0 ? Kernel.NEVER : times[0];
  }

  int firstNet() {
    return nets[0];
  }

  void add(long time, int net) {
    if (size == times.length) {
      times = Arrays.copyOf(times, 2 * size);
      nets = Arrays.copyOf(nets, 2 * size);
    }
    rise(size++, time, net);
  }

  /** Moves the hole at the top down to a leaf and fills it, which takes fewer unsure branches. */
  void removeFirst() {
    int index = 0;
    size--;
    long time = times[size];
    int net = nets[size];
    // The last entry still lies just past the end, where it can serve as a right child.
    for (int child = 1; child < size; child = 2 * index + 1) {
      child += (int) ((times[child + 1] - times[child]) >>> 63);
      times[index] = times[child];
      nets[index] = nets[child];
      index = child;
    }
    if (index < size) {
      rise(index, time, net);
    }
  }

  private void rise(int from, long time, int net) {
    int index = from;
    for (int parent = (index - 1) / 2;
        index > 0 && times[parent] > time;
        parent = (index - 1) / 2) {
      times[index] = times[parent];
      nets[index] = nets[parent];
      index = parent;
    }
    times[index] = time;
    nets[index] = net;
  }
}
