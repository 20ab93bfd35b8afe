package org.gatewarp.netlist.cache.internal;

import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.WritableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/**
 * A folder of build products that only its user can read. An entry appears whole by a rename and is
 * never changed, so parallel runs need no lock. The entries that were used longest ago make room.
 * Every failure here only means that there is no entry.
 */
public final class CacheFolder {
  /** The most that the entries may take together. */
  public static final long MOST_BYTES = 2L << 30;

  /** An entry counts as at least this, which bounds their number. */
  private static final long LEAST_CHARGE = 1 << 20;

  private static final String SUFFIX = ".entry";

  private static volatile boolean hasWritten;

  private final Path folder;
  private final long mostBytes;

  /** Writes an entry's contents. */
  @FunctionalInterface
  public interface Contents {
    void writeTo(WritableByteChannel out) throws IOException;
  }

  public CacheFolder(Path folder, long mostBytes) {
    this.folder = folder;
    this.mostBytes = mostBytes;
  }

  /** Returns the place that the user's system has for Gatewarp's cache, if it has one. */
  public static Optional<Path> usualPlace() {
    String home =
        Objects.requireNonNullElse(System.getenv("HOME"), System.getProperty("user.home"));
    boolean isMac = System.getProperty("os.name").startsWith("Mac");
    for (String base :
        new String[] {
          System.getenv("XDG_CACHE_HOME"),
          System.getenv("LOCALAPPDATA"),
          home + (isMac ? "/Library/Caches" : "/.cache")
        }) {
      if (base != null && new File(base).isAbsolute()) {
        return Optional.of(Path.of(base, "gatewarp"));
      }
    }
    return Optional.empty();
  }

  /** Returns the contents of an entry, unless it is missing or damaged. */
  public Optional<ByteBuffer> read(String name) {
    awaitWrites();
    Path file = folder.resolve(name + SUFFIX);
    try (FileChannel in = FileChannel.open(file)) {
      if (in.size() < Long.BYTES || in.size() > mostBytes / 2 || !isPrivate()) {
        return Optional.empty();
      }
      ByteBuffer all = in.map(FileChannel.MapMode.READ_ONLY, 0, in.size());
      ByteBuffer contents = all.slice(0, all.limit() - Long.BYTES);
      if (new Checksum().add(contents).value() != all.getLong(contents.limit())) {
        return Optional.empty();
      }
      file.toFile().setLastModified(System.currentTimeMillis());
      return Optional.of(contents);
    } catch (IOException e) {
      return Optional.empty();
    }
  }

  /**
   * Adds or replaces an entry, if it can, on another core. The process does not end before that is
   * done, and neither does a later {@link #read}.
   */
  public void write(String name, Contents contents) {
    Writer.THREAD.execute(() -> writeNow(name, contents));
  }

  /** It is made when the first entry is written. */
  private static final class Writer {
    static final ExecutorService THREAD =
        new ThreadPoolExecutor(
            0,
            1,
            0,
            TimeUnit.SECONDS,
            new LinkedBlockingQueue<>(),
            task -> new Thread(task, "gatewarp-cache"));

    static {
      hasWritten = true;
      Runtime.getRuntime().addShutdownHook(new Thread(CacheFolder::awaitWrites));
    }
  }

  /** Waits until all entries so far are in place. */
  public static void awaitWrites() {
    if (hasWritten) {
      CompletableFuture.runAsync(() -> {}, Writer.THREAD).join();
    }
  }

  private void writeNow(String name, Contents contents) {
    Path draft =
        folder.resolve(
            name + "." + Long.toHexString(ThreadLocalRandom.current().nextLong()) + SUFFIX);
    try {
      Files.createDirectories(folder, permissions("rwx------"));
      if (isPrivate() && writeDraft(draft, contents) <= mostBytes / 2) {
        Files.move(draft, folder.resolve(name + SUFFIX), StandardCopyOption.ATOMIC_MOVE);
        makeRoom();
      }
    } catch (IOException e) {
      // The next run reads the sources again.
    } finally {
      draft.toFile().delete();
    }
  }

  /** Returns its size. */
  private long writeDraft(Path draft, Contents contents) throws IOException {
    Set<StandardOpenOption> options =
        Set.of(StandardOpenOption.CREATE_NEW, StandardOpenOption.READ, StandardOpenOption.WRITE);
    try (FileChannel out = FileChannel.open(draft, options, permissions("rw-------"))) {
      contents.writeTo(out);
      out.write(ByteBuffer.allocate(Long.BYTES).putLong(0, Checksum.of(out.position(0)).value()));
      return out.size();
    }
  }

  private boolean hasPermissions() {
    return folder.getFileSystem().supportedFileAttributeViews().contains("posix");
  }

  private FileAttribute<?>[] permissions(String modes) {
    return hasPermissions()
        ? new FileAttribute<?>[] {
          PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString(modes))
        }
        : new FileAttribute<?>[0];
  }

  /** Whoever else could write an entry could choose the results of a run. */
  private boolean isPrivate() throws IOException {
    if (!hasPermissions()) {
      return true;
    }
    PosixFileAttributes attributes = Files.readAttributes(folder, PosixFileAttributes.class);
    return attributes.owner().getName().equals(System.getProperty("user.name"))
        && !attributes.permissions().contains(PosixFilePermission.GROUP_WRITE)
        && !attributes.permissions().contains(PosixFilePermission.OTHERS_WRITE);
  }

  /** The drafts of killed runs go the same way as entries. */
  private void makeRoom() {
    record Entry(File file, long used) {}
    List<Entry> entries = new ArrayList<>();
    for (File file : Objects.requireNonNullElse(folder.toFile().listFiles(), new File[0])) {
      if (file.getName().endsWith(SUFFIX)) {
        entries.add(new Entry(file, file.lastModified()));
      }
    }
    entries.sort(Comparator.comparingLong(entry -> -entry.used));
    long total = 0;
    for (Entry entry : entries) {
      total += Math.max(LEAST_CHARGE, entry.file.length());
      if (total > mostBytes) {
        entry.file.delete();
      }
    }
  }
}
