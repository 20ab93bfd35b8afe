package org.gatewarp.netlist.cache.internal;

/**
 * The byte in front of each value that a {@link ValueWriter} writes. A value is a tree of records,
 * enums, collections, strings, numbers and arrays of numbers, so the format follows those types by
 * itself. It is for caches alone, whose keys name the build that wrote them.
 *
 * <p>Two things make it fast. Both sides keep a table of the values that they met last, so that a
 * list which a million cells share is written once. And a long collection is a section of its own,
 * which is not decoded until someone looks at it.
 */
final class Tag {
  static final byte NULL = 0;
  static final byte BOOLEAN = 1;
  static final byte INT = 2;
  static final byte LONG = 3;
  static final byte BYTES = 4;
  static final byte INTS = 5;
  static final byte LONGS = 6;
  static final byte BYTE_ROWS = 7;
  static final byte RECORD = 8;
  static final byte ENUM = 9;

  /**
   * These are followed by their slot in the table of recent values, and this one by nothing else.
   */
  static final byte RECENT = 10;

  static final byte STRING = 11;
  static final byte LIST = 12;
  static final byte SET = 13;

  /** These are followed by a list of their keys and values in turn. */
  static final byte MAP = 14;

  /** A list in blocks of bytes, each after its length, up to an empty one. */
  static final byte SECTION = 15;

  static final int SLOTS = 1 << 12;
  static final int BLOCK_BYTES = 1 << 16;

  private Tag() {}
}
