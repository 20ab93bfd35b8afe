package org.gatewarp.netlist.cache.internal;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;

/** The files that a reader has looked for, each with what it found there. */
public final class Inputs {
  private static final String MISSING = "missing";

  private static final String FOLDER = "folder";

  /** What a pipe holds cannot be known without taking it away. */
  private static final String UNKNOWN = "unknown";

  private final Map<String, String> contents = new LinkedHashMap<>();

  /** Notes a file before it is read, and returns a name for its contents. */
  public String add(Path file) {
    return contents.computeIfAbsent(file.toString(), Inputs::look);
  }

  /** Returns those names by path. */
  public Map<String, String> contents() {
    return contents;
  }

  /** Whether the contents of all could be seen. */
  public boolean areKnown() {
    return !contents.containsValue(UNKNOWN);
  }

  /** Whether each of some files has the same contents now. */
  public boolean match(Map<String, String> earlier) {
    for (Map.Entry<String, String> file : earlier.entrySet()) {
      if (!add(Path.of(file.getKey())).equals(file.getValue())) {
        return false;
      }
    }
    return true;
  }

  /**
   * Returns the contents of the files that there are, in an order that owes nothing to their names.
   */
  public List<String> found() {
    List<String> found = new ArrayList<>(new TreeSet<>(contents.values()));
    found.removeAll(List.of(MISSING, FOLDER));
    return found;
  }

  private static String look(String name) {
    Path file = Path.of(name);
    if (!Files.isRegularFile(file)) {
      return Files.isDirectory(file) ? FOLDER : Files.exists(file) ? UNKNOWN : MISSING;
    }
    try (FileChannel in = FileChannel.open(file)) {
      return in.size() + ":" + Long.toHexString(Checksum.of(in).value());
    } catch (IOException e) {
      return UNKNOWN;
    }
  }
}
