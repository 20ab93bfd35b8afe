package org.gatewarp.simulator.kernel;

import java.util.Arrays;
import org.apiguardian.api.API;

/**
 * The imports that may change at one time. Repeats are harmless, and are dropped as they pile up.
 */
@API(status = API.Status.INTERNAL)
public final class Arrivals {
  private int[] imports = new int[4];
  private int size;

  public void add(int index) {
    if (size == imports.length) {
      size = distinct(imports, size);
      imports = Arrays.copyOf(imports, Math.max(imports.length, 2 * size));
    }
    imports[size++] = index;
  }

  public int get(int position) {
    return imports[position];
  }

  /** Returns each import once. */
  public int[] distinct() {
    size = distinct(imports, size);
    return Arrays.copyOf(imports, size);
  }

  public int size() {
    return size;
  }

  public boolean isEmpty() {
    return size == 0;
  }

  public void clear() {
    size = 0;
  }

  /** Sorts the first numbers of an array, closes up repeats, and returns how many are left. */
  public static int distinct(int[] numbers, int count) {
    Arrays.sort(numbers, 0, count);
    int kept = 0;
    for (int i = 0; i < count; i++) {
      if (kept == 0 || numbers[i] != numbers[kept - 1]) {
        numbers[kept++] = numbers[i];
      }
    }
    return kept;
  }
}
