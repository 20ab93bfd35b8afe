package org.gatewarp.cli;

import static java.util.Objects.requireNonNull;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.function.IntSupplier;
import org.gatewarp.netlist.Fingerprint;
import org.gatewarp.netlist.diagnostic.Causes;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.RunFailedException;

/** The value of {@code --class-path}: folders and jars with a user's schedulers and models. */
record ClassPath(List<Path> entries) {
  static final String OPTION = "--class-path";

  static ClassPath parse(String text) {
    List<Path> entries = Arrays.stream(text.split(File.pathSeparator, -1)).map(Path::of).toList();
    entries.forEach(
        entry ->
            Usage.reject(
                !Files.exists(entry), "there is no " + Diagnostic.quote(entry.toString())));
    return new ClassPath(entries);
  }

  /**
   * Runs a command with these classes in the context of its thread, and so of those that it starts.
   */
  int around(IntSupplier command) {
    ClassLoader outer = Thread.currentThread().getContextClassLoader();
    URL[] urls = new URL[entries.size()];
    try {
      for (int i = 0; i < urls.length; i++) {
        urls[i] = entries.get(i).toUri().toURL();
      }
      try (URLClassLoader loader = new URLClassLoader(urls, ClassPath.class.getClassLoader())) {
        Thread.currentThread().setContextClassLoader(loader);
        return command.getAsInt();
      }
    } catch (IOException e) {
      throw new RunFailedException("cannot use the class path: " + Causes.of(e), e);
    } finally {
      Thread.currentThread().setContextClassLoader(outer);
    }
  }

  /** Returns a digest of a class's own code, so that a sweep is not continued with other code. */
  static String digestOf(Class<?> type) {
    Fingerprint digest = new Fingerprint();
    for (Class<?> member : type.getNestHost().getNestMembers()) {
      try (InputStream in =
          member.getResourceAsStream("/" + member.getName().replace('.', '/') + ".class")) {
        digest.add(HexFormat.of().formatHex(requireNonNull(in).readAllBytes()));
      } catch (IOException e) {
        throw new InputException("cannot read " + member.getName() + ": " + Causes.of(e));
      }
    }
    return digest.hex();
  }
}
