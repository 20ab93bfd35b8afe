package org.gatewarp.simulator.version;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Objects;
import org.apiguardian.api.API;
import org.eclipse.collections.impl.list.mutable.primitive.ByteArrayList;
import org.gatewarp.netlist.Logic;

/**
 * A net's value in every version of a run. While all agree with the base run, that is one shared
 * constant: one physical LP stands for all the virtual ones. Otherwise it has the set of versions
 * at 1 and the set at x, and so at most three clones. They merge as soon as they agree again.
 * Immutable.
 */
@API(status = API.Status.INTERNAL)
public final class Versions {
  private static final long[] SHARED = {};
  private static final Versions[] PLAIN = {
    new Versions(0, SHARED), new Versions(1, SHARED), new Versions(2, SHARED)
  };

  private final byte base;

  /** Pairs of words, the 1s and the xs of 64 versions. Those past the end are as the base. */
  private final long[] sets;

  private Versions(int base, long[] sets) {
    this.base = (byte) base;
    this.sets = sets;
  }

  /** Returns one {@link Logic} value in all versions. */
  public static Versions all(int value) {
    return PLAIN[value];
  }

  /** Takes over an array of sets. */
  static Versions of(int base, long[] sets) {
    int length = sets.length;
    while (length > 0 && sets[length - 2] == -(base & 1) && sets[length - 1] == -(base >> 1)) {
      length -= 2;
    }
    return length == 0
        ? PLAIN[base]
        : new Versions(base, length == sets.length ? sets : Arrays.copyOf(sets, length));
  }

  public byte base() {
    return base;
  }

  public boolean isCloned() {
    return sets.length > 0;
  }

  /** Returns how many words it takes to cover every version that differs from the base. */
  public int words() {
    return sets.length / 2;
  }

  long ones(int word) {
    return 2 * word < sets.length ? sets[2 * word] : -(base & 1);
  }

  long unknowns(int word) {
    return 2 * word < sets.length ? sets[2 * word + 1] : -(base >> 1);
  }

  /** Returns which of 64 versions differ from the base. */
  public long differing(int word) {
    return (ones(word) ^ -(base & 1)) | (unknowns(word) ^ -(base >> 1));
  }

  /** Returns the value in one version. */
  public byte in(int version) {
    return (byte)
        ((ones(version >> 6) >>> version & 1) | (unknowns(version >> 6) >>> version & 1) << 1);
  }

  /** Returns this with another value in one version. */
  public Versions with(int version, int value) {
    if (in(version) == value) {
      return this;
    }
    int word = version >> 6;
    long[] changed = new long[2 * Math.max(words(), word + 1)];
    Arrays.setAll(changed, i -> i % 2 == 0 ? ones(i / 2) : unknowns(i / 2));
    changed[2 * word] = (changed[2 * word] & ~(1L << version)) | (long) (value & 1) << version;
    changed[2 * word + 1] =
        (changed[2 * word + 1] & ~(1L << version)) | (long) (value >> 1) << version;
    return of(base, changed);
  }

  /** Returns the sets, as the payload of an event whose value is the base. */
  byte[] payload() {
    ByteBuffer bytes = ByteBuffer.allocate(Long.BYTES * sets.length);
    bytes.asLongBuffer().put(sets);
    return bytes.array();
  }

  static Versions ofEvent(int base, byte[] payload) {
    long[] sets = new long[payload.length / Long.BYTES];
    ByteBuffer.wrap(payload).asLongBuffer().get(sets);
    return of(base, sets);
  }

  /** Appends the value to a stream of them. */
  public void writeTo(ByteArrayList out) {
    out.add((byte) (isCloned() ? base | 4 : base));
    if (isCloned()) {
      out.addAll(ByteBuffer.allocate(Integer.BYTES).putInt(sets.length).array());
      out.addAll(payload());
    }
  }

  /** Reads what {@link #writeTo} wrote. */
  public static Versions readFrom(ByteBuffer in) {
    int head = in.get();
    if (head < 4) {
      return PLAIN[head];
    }
    long[] sets = new long[Objects.checkIndex(in.getInt(), in.remaining())];
    Arrays.setAll(sets, i -> in.getLong());
    return of(head & 3, sets);
  }

  boolean same(Versions other) {
    return base == other.base && Arrays.equals(sets, other.sets);
  }
}
