package org.gatewarp.netlist.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedOutputStream;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.channels.Channels;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.apiguardian.api.API;
import org.gatewarp.netlist.diagnostic.Causes;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.diagnostic.RunFailedException;
import org.gatewarp.netlist.text.internal.Packing;
import org.jspecify.annotations.Nullable;

/**
 * A file that appears whole or not at all. It is written beside its target and renamed by {@link
 * #commit}; closing without a commit leaves the target as it was. What a killed run left of the
 * same file is removed. A device or pipe is written in place. A name such as {@code .gz} has it
 * packed.
 */
@API(status = API.Status.INTERNAL)
public final class ResultFile implements AutoCloseable {
  private static final Set<Path> UNFINISHED = ConcurrentHashMap.newKeySet();

  static {
    Runtime.getRuntime().addShutdownHook(new Thread(() -> UNFINISHED.forEach(ResultFile::discard)));
  }

  private final Path target;
  private final Path draft;
  private final OutputStream stream;
  private final boolean packed;

  /** Writes a file's whole content. */
  @FunctionalInterface
  public interface Content {
    void writeTo(Writer out) throws IOException;
  }

  private ResultFile(Path target, Path draft, OutputStream stream, @Nullable Packing packing)
      throws IOException {
    packed = packing != null;
    this.target = target;
    this.draft = draft;
    this.stream =
        new BufferedOutputStream(packing == null ? stream : packing.pack(stream), 1 << 16);
  }

  /**
   * Starts a file.
   *
   * @throws InputException if it cannot be made there
   */
  public static ResultFile create(Path file) {
    if (Files.isDirectory(file)) {
      throw new InputException("cannot write " + file + ": it is a folder");
    }
    try {
      boolean exists = Files.exists(file);
      Packing packing = Packing.ofName(file).orElse(null);
      if (exists && (!Files.isRegularFile(file) || isDescriptor(file))) {
        return new ResultFile(
            file, file, Files.newOutputStream(file, StandardOpenOption.APPEND), packing);
      }
      Path target = exists ? file.toRealPath() : file;
      Drafts.removeAbandoned(target, UNFINISHED);
      Path draft = Drafts.nameFor(target);
      UNFINISHED.add(draft);
      return new ResultFile(target, draft, Channels.newOutputStream(Drafts.open(draft)), packing);
    } catch (IOException e) {
      throw new InputException("cannot write " + file + ": " + Causes.of(e));
    }
  }

  /** Makes a folder for results, unless it is there, and returns it. */
  public static Path folder(Path folder) {
    try {
      Files.createDirectories(folder);
      return folder;
    } catch (IOException e) {
      throw new InputException("cannot make the folder " + folder + ": " + Causes.of(e));
    }
  }

  /** Writes a whole text file in UTF-8. */
  public static void write(Path file, Content content) {
    try (ResultFile result = create(file)) {
      result.commit(content);
    }
  }

  /** A descriptor may lead to a regular file, but renaming over that would not feed the shell. */
  private static boolean isDescriptor(Path file) {
    return file.toString().matches("/dev/(stdout|stderr|fd/.*)|/proc/.*");
  }

  public OutputStream stream() {
    return stream;
  }

  /** Writes over the file's first bytes, unless it is packed, a device or a pipe. */
  public void rewriteStart(byte[] bytes) {
    if (!packed && UNFINISHED.contains(draft)) {
      try {
        stream.flush();
        Files.write(draft, bytes, StandardOpenOption.WRITE);
      } catch (IOException e) {
        throw RunFailedException.writing(target, e);
      }
    }
  }

  /** Writes text in UTF-8, and commits. */
  public void commit(Content content) {
    write(content);
    commit();
  }

  /** Adds text in UTF-8, and flushes the file. */
  public void write(Content content) {
    try {
      Writer out = new BufferedWriter(new OutputStreamWriter(stream, UTF_8));
      content.writeTo(out);
      out.flush();
    } catch (IOException e) {
      throw RunFailedException.writing(target, e);
    }
  }

  /** Puts the file in its place. */
  public void commit() {
    try {
      stream.close();
      if (UNFINISHED.contains(draft)) {
        Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
        UNFINISHED.remove(draft);
      }
    } catch (IOException e) {
      throw RunFailedException.writing(target, e);
    }
  }

  @Override
  public void close() {
    try {
      stream.close();
    } catch (IOException e) {
      // Only an abandoned file gets here unclosed, and its failure is already on its way up.
    }
    if (UNFINISHED.remove(draft)) {
      discard(draft);
    }
  }

  private static void discard(Path draft) {
    try {
      Files.deleteIfExists(draft);
    } catch (IOException e) {
      // A leftover draft has a name of its own, and is never taken for a result.
    }
  }
}
