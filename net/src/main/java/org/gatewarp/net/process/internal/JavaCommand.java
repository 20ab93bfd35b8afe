package org.gatewarp.net.process.internal;

import java.io.File;
import java.lang.management.ManagementFactory;
import java.net.URI;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.StringJoiner;
import java.util.regex.Pattern;

/** The command that starts another JVM like this one. */
public final class JavaCommand {
  /** The options of this JVM that suit another too: no agents, ports or files to write. */
  private static final Pattern INHERITED =
      Pattern.compile(
          "-Xm[sx].*|-Xss.*|-Xshare.*|-Xlog:.*=off|-D.*|--(add-opens|sun-misc|enable-native).*"
              + "|-XX:([+-]Use\\w+|\\w*(Max|Inline|Tier\\d)\\w+=.*|SharedArchiveFile=.*|ActiveProcessorCount=.*)");

  /** From this release, Java warns as zstd's library loads. The jar's manifest covers only -jar. */
  private static final int WARNS_OF_NATIVE_CODE = 24;

  private JavaCommand() {}

  /**
   * Returns the words up to the main class. Inherited options come after the defaults, and so win.
   */
  public static List<String> like(List<String> defaults, Class<?> main) {
    List<String> command =
        new ArrayList<>(
            List.of(Path.of(System.getProperty("java.home"), "bin", "java").toString()));
    command.addAll(defaults);
    if (Runtime.version().feature() >= WARNS_OF_NATIVE_CODE) {
      command.add("--enable-native-access=ALL-UNNAMED");
    }
    ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
        .filter(INHERITED.asMatchPredicate())
        .forEach(command::add);
    command.addAll(List.of("-cp", classPath(), main.getName()));
    return command;
  }

  /** A user's own classes are those of the thread's context loader. */
  private static String classPath() {
    StringJoiner path =
        new StringJoiner(File.pathSeparator).add(System.getProperty("java.class.path"));
    if (Thread.currentThread().getContextClassLoader() instanceof URLClassLoader loader) {
      Arrays.stream(loader.getURLs())
          .filter(url -> url.getProtocol().equals("file"))
          .forEach(url -> path.add(Path.of(URI.create(url.toString())).toString()));
    }
    return path.toString();
  }
}
