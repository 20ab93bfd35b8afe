package org.gatewarp.partition.multilevel;

/** A max-heap of vertices whose keys can change in place. */
final class GainHeap {
  private final long[] gains;
  private final int[] heap;

  /** One more than each vertex's index in the heap; 0 if it is not there. */
  private final int[] slots;

  private int size;

  GainHeap(long[] gains) {
    this.gains = gains;
    heap = new int[gains.length];
    slots = new int[gains.length];
  }

  /** Returns the vertex with the most gain, or -1. */
  int peek() {
    return size == 0 ? -1 : heap[0];
  }

  private boolean contains(int vertex) {
    return slots[vertex] != 0;
  }

  /** Adds the vertex, or moves it to suit its new gain. */
  void update(int vertex) {
    int index = contains(vertex) ? slots[vertex] - 1 : size++;
    while (index > 0 && gains[heap[(index - 1) / 2]] <= gains[vertex]) {
      put(heap[(index - 1) / 2], index);
      index = (index - 1) / 2;
    }
    sink(vertex, index);
  }

  void pop() {
    slots[heap[0]] = 0;
    if (--size > 0) {
      sink(heap[size], 0);
    }
  }

  void clear() {
    while (size > 0) {
      slots[heap[--size]] = 0;
    }
  }

  private void sink(int vertex, int from) {
    int index = from;
    for (int child = 2 * index + 1; child < size; child = 2 * index + 1) {
      if (child + 1 < size && gains[heap[child + 1]] > gains[heap[child]]) {
        child++;
      }
      if (gains[heap[child]] <= gains[vertex]) {
        break;
      }
      put(heap[child], index);
      index = child;
    }
    put(vertex, index);
  }

  private void put(int vertex, int index) {
    heap[index] = vertex;
    slots[vertex] = index + 1;
  }
}
