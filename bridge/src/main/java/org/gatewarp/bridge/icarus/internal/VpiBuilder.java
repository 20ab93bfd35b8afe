package org.gatewarp.bridge.icarus.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;
import org.gatewarp.netlist.cache.internal.CacheFolder;
import org.gatewarp.netlist.cache.internal.Checksum;
import org.gatewarp.netlist.diagnostic.RunFailedException;
import org.gatewarp.netlist.text.ResultFile;

/**
 * Compiles the bridge's VPI module from the C source in the jar, once for each Icarus and each JDK.
 */
public final class VpiBuilder {
  private static final String SOURCE = "gatewarp.c";
  private static final String MODULE = "gatewarp.vpi";

  /**
   * Icarus's own tool would call the compiler that Icarus was built with, which may not be here.
   */
  private static final String COMPILE =
      "${CC:-cc} $(\"$0\" --cflags) -O2 -w -o "
          + MODULE
          + " "
          + SOURCE
          + " $(\"$0\" --ldflags) $(\"$0\" --ldlibs) -ldl";

  private VpiBuilder() {}

  /** Puts the module in a folder, which is made if need be. */
  public static void install(Path folder, Optional<Path> cacheFolder) throws IOException {
    CacheFolder cache =
        cacheFolder.map(place -> new CacheFolder(place, CacheFolder.MOST_BYTES)).orElse(null);
    byte[] source;
    try (InputStream in = requireNonNull(VpiBuilder.class.getResourceAsStream(SOURCE))) {
      source = in.readAllBytes();
    }
    Path tool = Icarus.find("iverilog-vpi").toRealPath();
    String maker =
        tool
            + " "
            + Files.getLastModifiedTime(tool)
            + System.getProperty("java.home")
            + System.getProperty("os.arch");
    String name =
        "vpi"
            + Long.toHexString(
                new Checksum().add(ByteBuffer.wrap(source)).add(UTF_8.encode(maker)).value());
    ByteBuffer module = cache == null ? null : cache.read(name).orElse(null);
    if (module == null) {
      ByteBuffer built = ByteBuffer.wrap(compile(tool, source));
      module = built.duplicate();
      if (cache != null) {
        cache.write(name, out -> out.write(built));
      }
    }
    byte[] bytes = new byte[module.remaining()];
    module.get(bytes);
    try (ResultFile file = ResultFile.create(ResultFile.folder(folder).resolve(MODULE))) {
      file.stream().write(bytes);
      file.commit();
    }
  }

  private static byte[] compile(Path tool, byte[] source) throws IOException {
    Path headers = Path.of(System.getProperty("java.home"), "include");
    if (!Files.exists(headers.resolve("jni.h"))) {
      throw new RunFailedException(
          "the VPI module needs a whole JDK, and there is no " + headers.resolve("jni.h"));
    }
    try (Scratch scratch = new Scratch();
        Stream<Path> files =
            Files.find(
                headers,
                2,
                (file, unused) -> file.endsWith("jni.h") || file.endsWith("jni_md.h"))) {

      for (Path header : files.toList()) {
        Files.copy(header, scratch.folder.resolve(header.getFileName()));
      }
      Files.write(scratch.folder.resolve(SOURCE), source);
      Scratch.Outcome outcome =
          scratch.run(
              new ProcessBuilder("sh", "-c", COMPILE, tool.toString())
                  .directory(scratch.folder.toFile()));
      if (outcome.status() != 0 || !Files.exists(scratch.folder.resolve(MODULE))) {
        throw new RunFailedException(
            "cannot build the VPI module. It needs a C compiler; install one, as with: apt install"
                + " gcc libc6-dev\n"
                + (outcome.output() + outcome.messages()).strip());
      }
      return Files.readAllBytes(scratch.folder.resolve(MODULE));
    }
  }
}
