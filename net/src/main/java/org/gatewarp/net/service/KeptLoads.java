package org.gatewarp.net.service;

import java.nio.channels.Channels;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.Optional;
import org.gatewarp.net.wire.Codec;
import org.gatewarp.net.wire.internal.PackedLoad;
import org.gatewarp.netlist.cache.internal.CacheFolder;
import org.gatewarp.simulator.kernel.Load;
import org.jspecify.annotations.Nullable;

/**
 * The loads that a worker keeps in its cache. An entry is named by the digest of its own bytes, so
 * no peer chooses a path, or what a later run is given.
 */
final class KeptLoads {
  private static final int DIGEST_BYTES = 32;

  private final @Nullable CacheFolder cache;

  KeptLoads(@Nullable Path folder) {
    cache = folder == null ? null : new CacheFolder(folder, CacheFolder.MOST_BYTES);
  }

  /** Returns the load, unless it came without its bytes and was not kept. */
  Optional<Load> unpack(PackedLoad packed) {
    Optional<byte[]> bytes =
        packed.bytes().length == 0 ? find(packed.digest()) : Optional.of(keep(packed.bytes()));
    return bytes.map(found -> (Load) new Codec().decode(found, found.length));
  }

  private Optional<byte[]> find(byte[] digest) {
    if (cache == null || digest.length != DIGEST_BYTES) {
      return Optional.empty();
    }
    return cache
        .read(name(digest))
        .map(
            contents -> {
              byte[] bytes = new byte[contents.remaining()];
              contents.get(bytes);
              return bytes;
            });
  }

  private byte[] keep(byte[] bytes) {
    if (cache != null) {
      cache.write(
          name(PackedLoad.of(bytes).digest()), out -> Channels.newOutputStream(out).write(bytes));
    }
    return bytes;
  }

  private static String name(byte[] digest) {
    return "part-" + HexFormat.of().formatHex(digest);
  }
}
