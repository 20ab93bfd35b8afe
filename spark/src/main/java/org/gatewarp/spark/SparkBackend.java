package org.gatewarp.spark;

import java.io.Serializable;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.rdd.RDD;
import org.gatewarp.cli.Backend;
import org.gatewarp.net.Address;
import org.gatewarp.net.Security;
import org.gatewarp.net.TcpWorkers;
import org.gatewarp.netlist.diagnostic.Causes;
import org.gatewarp.netlist.diagnostic.RunFailedException;
import org.gatewarp.simulator.WorkerPool;

/** Makes tasks of a campaign's shares, and of a run's workers. */
final class SparkBackend implements Backend {
  /** Enough to even out the shares, and to make a lost one cheap. */
  private static final int SHARES_A_CORE = 4;

  private static final int SECRET_BYTES = 32;
  private static final Duration PATIENCE = Duration.ofMinutes(5);

  private final JavaSparkContext spark;

  SparkBackend(JavaSparkContext spark) {
    this.spark = spark;
  }

  @Override
  public <T extends Serializable, R extends Serializable> List<R> map(
      List<T> items, int batch, int threads, Task<T, R> task) {
    int size = batch * (1 + items.size() / batch / (SHARES_A_CORE * defaultWorkers()));
    List<List<T>> shares = new ArrayList<>();
    for (int from = 0; from < items.size(); from += size) {
      shares.add(new ArrayList<>(items.subList(from, Math.min(items.size(), from + size))));
    }
    int cores = Math.min(threads, coresATask());
    try {
      return spark
          .parallelize(shares, Math.max(1, shares.size()))
          .flatMap(share -> task.run(share, cores).iterator())
          .collect();
    } catch (Exception e) { // Scala throws checked exceptions without declaring them.
      throw new RunFailedException("the Spark job failed: " + Causes.of(e), e);
    }
  }

  @Override
  public Optional<WorkerPool> workers(int count) {
    return Optional.of(start(count, true));
  }

  @Override
  public Optional<WorkerPool> independentWorkers(int count) {
    return Optional.of(start(count, false));
  }

  /**
   * Without a barrier, the run starts with the first task and takes in the others as Spark finds
   * them cores.
   */
  private WorkerPool start(int count, boolean barrier) {
    byte[] secret = new byte[SECRET_BYTES];
    new SecureRandom().nextBytes(secret);
    TcpWorkers.Options options =
        new TcpWorkers.Options(
            Security.secret(secret), TcpWorkers.Options.defaults().timeout(), null);
    TcpWorkers pool =
        TcpWorkers.listen(
            new Address(spark.getConf().get("spark.driver.host"), 0),
            barrier ? count : 1,
            PATIENCE,
            options);
    WorkerTask worker = new WorkerTask(pool.address().toString(), secret);
    JavaRDD<Integer> seats = spark.parallelize(Collections.nCopies(count, 0), count);
    RDD<Integer> tasks =
        barrier
            ? seats.rdd().barrier().mapPartitions(worker, false, seats.classTag())
            : seats.rdd().mapPartitions(worker, false, seats.classTag());
    // The tasks end by themselves when the pool closes.
    Future<Long> job = seats.wrapRDD(tasks).countAsync();
    Thread watcher = new Thread(() -> watch(job, pool), "gatewarp-spark-job");
    watcher.setDaemon(true);
    watcher.start();
    return pool;
  }

  private static void watch(Future<Long> job, TcpWorkers pool) {
    try {
      job.get();
    } catch (ExecutionException e) {
      pool.fail(
          "Spark did not run the workers: "
              + Causes.of(Objects.requireNonNullElse(e.getCause(), e)));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  @Override
  public int defaultWorkers() {
    return Math.max(
        1, spark.getConf().getInt("spark.cores.max", spark.defaultParallelism()) / coresATask());
  }

  private int coresATask() {
    return spark.getConf().getInt("spark.task.cpus", 1);
  }
}
