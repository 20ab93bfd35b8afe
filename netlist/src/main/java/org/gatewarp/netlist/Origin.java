package org.gatewarp.netlist;

import java.util.List;

/**
 * What a netlist was read from.
 *
 * @param given the options and the contents of the files, without their paths; "" if not known
 * @param onceUnread the conditions of checks that release 7d428a8 took to hold, as truth tables
 * @param dump the whole path of the dump that its storage starts from, or ""
 * @param start the tick of that dump
 */
record Origin(String given, List<long[]> onceUnread, String dump, long start) {
  Origin(String given, List<long[]> onceUnread) {
    this(given, onceUnread, "", 0);
  }

  static final Origin UNKNOWN = new Origin("", List.of());
}
