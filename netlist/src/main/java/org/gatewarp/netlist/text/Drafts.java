package org.gatewarp.netlist.text;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Stream;

/**
 * The hidden files in which results grow. Each is locked by its writer, so one that is not has been
 * left by a run that was killed.
 */
final class Drafts {
  private static final long LISTING_NANOS = 1_000_000_000;

  /** A regression writes thousands of files into one folder, which is not listed again for each. */
  private static Path listedFolder = Path.of("");

  private static List<Path> listed = List.of();
  private static long listedAt;

  private Drafts() {}

  private static String prefix(Path target) {
    return ".gatewarp-"
        + Integer.toHexString(String.valueOf(target.getFileName()).hashCode())
        + "-";
  }

  static Path nameFor(Path target) {
    return target.resolveSibling(
        prefix(target) + Long.toHexString(ThreadLocalRandom.current().nextLong()) + ".part");
  }

  /** Makes a draft, and locks it if the file system can. */
  static FileChannel open(Path draft) throws IOException {
    FileChannel channel =
        FileChannel.open(draft, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);
    lock(channel);
    return channel;
  }

  private static boolean lock(FileChannel channel) {
    try {
      return channel.tryLock() != null;
    } catch (IOException | OverlappingFileLockException e) {
      return false;
    }
  }

  /**
   * Removes the abandoned drafts of a result. This process's own must be left unopened, as closing
   * one would unlock it.
   */
  static synchronized void removeAbandoned(Path target, Set<Path> own) {
    Path folder = requireNonNull(target.toAbsolutePath().getParent());
    if (!folder.equals(listedFolder) || System.nanoTime() - listedAt > LISTING_NANOS) {
      list(folder);
    }
    for (Path draft : listed) {
      String name = String.valueOf(draft.getFileName());
      if (name.startsWith(prefix(target)) && own.stream().noneMatch(each -> each.endsWith(name))) {
        try (FileChannel channel =
            FileChannel.open(draft, StandardOpenOption.WRITE, LinkOption.NOFOLLOW_LINKS)) {
          if (lock(channel)) {
            Files.delete(draft);
          }
        } catch (IOException e) {
          // It has gone, or is another user's. Either way it is no reason to fail this run.
        }
      }
    }
  }

  private static void list(Path folder) {
    listedFolder = folder;
    listedAt = System.nanoTime();
    try (Stream<Path> files = Files.list(folder)) {
      listed = files.filter(file -> file.toString().endsWith(".part")).toList();
    } catch (IOException | UncheckedIOException e) {
      listed = List.of();
    }
  }
}
