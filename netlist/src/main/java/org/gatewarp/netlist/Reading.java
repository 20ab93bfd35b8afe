package org.gatewarp.netlist;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.CodeSource;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.gatewarp.netlist.cache.internal.CacheFolder;
import org.gatewarp.netlist.cache.internal.Checksum;
import org.gatewarp.netlist.cache.internal.Inputs;
import org.gatewarp.netlist.cache.internal.ValueReader;
import org.gatewarp.netlist.cache.internal.ValueWriter;
import org.gatewarp.netlist.diagnostic.Diagnostic;

/**
 * One reading of a design, which comes from the cache if it can.
 *
 * <p>An entry is found by our build, the options, and the paths and contents of the files that the
 * options name. It also lists each file that those led to, or that was looked for and missing, and
 * it counts only if all of them are as they were. What the reader said is in it too, and is said
 * again.
 */
final class Reading {
  private final Listeners listeners;
  private final Inputs inputs = new Inputs();
  private final List<Remark> remarks = new ArrayList<>();
  private final List<String> opened = new ArrayList<>();

  /** The options and the contents of the files that they name, and then those files' paths. */
  private final StringBuilder given = new StringBuilder();

  private final StringBuilder paths = new StringBuilder();

  /** Who hears of warnings, notes, and files. */
  record Listeners(
      Consumer<Diagnostic> warnings, Consumer<Diagnostic> notes, Consumer<Path> files) {
    static final Listeners DEAF = new Listeners(warning -> {}, note -> {}, file -> {});
  }

  private record Remark(Diagnostic diagnostic, boolean isWarning) {}

  private record Header(
      String key, Map<String, String> inputs, List<String> opened, List<Remark> remarks) {}

  Reading(Listeners listeners) {
    this.listeners = listeners;
  }

  /** Notes an option that has a bearing on the netlist. Its values must print in full. */
  void option(String name, Collection<?> values) {
    for (Object value : values) {
      String text = value instanceof Path file ? inputs.add(file) : value.toString();
      given.append(name).append(' ').append(text.length()).append(' ').append(text).append('\n');
      paths.append(value instanceof Path ? value : "").append('\0');
    }
  }

  /** Notes what only the cache must go by, since the files that it leads to tell the rest. */
  void tellApart(String detail) {
    paths.append(detail).append('\0');
  }

  /** Hears of each file before it is opened, and of each that is looked for in vain. */
  void lookAt(Path file) {
    inputs.add(file);
    if (Files.exists(file)) {
      opened.add(file.toString());
      listeners.files.accept(file);
    }
  }

  void warn(Diagnostic warning) {
    say(new Remark(warning, true));
  }

  void note(Diagnostic note) {
    say(new Remark(note, false));
  }

  private void say(Remark remark) {
    remarks.add(remark);
    (remark.isWarning ? listeners.warnings : listeners.notes).accept(remark.diagnostic);
  }

  /** Returns {@link Origin#given}, once all is read. */
  String given() {
    return inputs.areKnown() ? given.toString() + inputs.found() : "";
  }

  /** Returns the netlist from a cache, or else from a reader, and leaves it in the cache. */
  Netlist through(CacheFolder cache, Supplier<Netlist> reader) {
    String build = build();
    if (build.isEmpty() || !inputs.areKnown()) {
      return reader.get();
    }
    String key = build + given + paths;
    String name = Long.toHexString(new Checksum().add(UTF_8.encode(key)).value());
    ValueReader entry = cache.read(name).map(ValueReader::new).orElse(null);
    Header header = entry == null ? null : entry.next(Header.class);
    if (entry != null && header != null && header.key.equals(key) && inputs.match(header.inputs)) {
      header.opened.forEach(file -> listeners.files.accept(Path.of(file)));
      header.remarks.forEach(this::say);
      return entry.next(Netlist.Stored.class).netlist();
    }
    Netlist netlist = reader.get();
    // A file may have been written while it was read.
    if (inputs.areKnown() && new Inputs().match(inputs.contents())) {
      Header made = new Header(key, inputs.contents(), opened, remarks);
      cache.write(name, out -> ValueWriter.write(out, made, netlist.stored()));
    }
    return netlist;
  }

  /**
   * Tells this build from all others, as a version's number would not. It is "" if nothing does.
   */
  private static String build() {
    try {
      CodeSource source = Reading.class.getProtectionDomain().getCodeSource();
      return source == null || source.getLocation() == null
          ? ""
          : stamp(new File(source.getLocation().toURI()));
    } catch (URISyntaxException | IllegalArgumentException e) {
      return "";
    }
  }

  private static String stamp(File jarOrFolder) {
    File[] members = jarOrFolder.listFiles();
    return members == null
        ? jarOrFolder.length() + "@" + jarOrFolder.lastModified() + " "
        : Arrays.stream(members).sorted().map(Reading::stamp).collect(Collectors.joining());
  }
}
