package org.gatewarp.bridge.server.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.Reader;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Copies an SDF file without the cells that Icarus no longer has. */
public final class SdfRest {
  private static final Pattern CELL =
      Pattern.compile(
          "(?is)\\(\\s*CELL\\s*\\(\\s*CELLTYPE\\s*\"[^\"]*\"\\s*\\)\\s*\\(\\s*INSTANCE\\s*((?:\\\\.|[^\\s)])*+)");
  private static final Pattern SLASH = Pattern.compile("(?is)\\(\\s*DIVIDER\\s*/");

  private SdfRest() {}

  /**
   * The file is for an instance of a module. {@code gone} takes an instance's path, with slashes.
   */
  public static void copy(Path from, Path to, String module, Predicate<String> gone)
      throws IOException {
    try (Reader in = Files.newBufferedReader(from, ISO_8859_1);
        Writer out = Files.newBufferedWriter(to, ISO_8859_1)) {
      StringBuilder entry = new StringBuilder();
      String divider = "\\.";
      boolean hasCell = false;
      char[] block = new char[1 << 16];
      int depth = 0;
      boolean escaped = false;
      boolean quoted = false;
      for (int count = in.read(block); count > 0; count = in.read(block)) {
        for (int i = 0; i < count; i++) {
          char c = block[i];
          boolean counts = !escaped && !quoted;
          quoted ^= !escaped && c == '"';
          escaped = !escaped && c == '\\';
          if (counts && c == '(' && ++depth == 2) {
            out.append(entry);
            entry.setLength(0);
          }
          if (counts && c == ')' && depth == 1 && !hasCell) {
            // Icarus's grammar wants a cell.
            entry.append("(CELL (CELLTYPE \"" + module + "\") (INSTANCE))");
          }
          entry.append(c);
          if (counts && c == ')' && --depth == 1) {
            divider = SLASH.matcher(entry).lookingAt() ? "/" : divider;
            Matcher cell = CELL.matcher(entry);
            boolean isCell = cell.lookingAt();
            if (!isCell
                || !gone.test(
                    cell.group(1).replaceAll("(?<!\\\\)" + divider, "/").replace("\\", ""))) {
              hasCell |= isCell;
              out.append(entry);
            }
            entry.setLength(0);
          }
        }
      }
      out.append(entry);
    }
  }
}
