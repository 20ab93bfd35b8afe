package org.gatewarp.cli;

import java.io.Serializable;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import org.gatewarp.simulator.WorkerPool;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/**
 * A command whose work is many independent items. A share of them may be done in another process,
 * which parses the same command line and reads the same files.
 */
abstract class BatchCommand<T extends Serializable, R extends Serializable> extends Subcommand
    implements Callable<Integer> {

  @Spec private CommandSpec command;
  @Mixin NetlistOptions source;
  @Mixin StimulusOptions stimulus;

  @Option(names = "--workers", paramLabel = "N", descriptionKey = "batch.workers")
  private int workers = Runtime.getRuntime().availableProcessors();

  /** Does some of the items. */
  abstract List<R> work(List<T> items, int threads);

  /** Does all the items, wherever the backend has them done. */
  final List<R> distribute(List<T> items, int batch) {
    WorkerPool.checkSize(workers);
    if (streams.backend().equals(Backend.LOCAL)) {
      return work(items, workers);
    }
    String[] words =
        command.root().commandLine().getParseResult().expandedArgs().toArray(new String[0]);
    String folder = Path.of("").toAbsolutePath().toString();
    return streams
        .backend()
        .map(
            items,
            batch,
            workers,
            (share, threads) -> BatchCommand.<T, R>parse(folder, words).work(share, threads));
  }

  @SuppressWarnings("unchecked") // The same words give the same command.
  private static <T extends Serializable, R extends Serializable> BatchCommand<T, R> parse(
      String folder, String[] words) {
    return (BatchCommand<T, R>) Main.parseQuietly(Path.of(folder), words);
  }
}
