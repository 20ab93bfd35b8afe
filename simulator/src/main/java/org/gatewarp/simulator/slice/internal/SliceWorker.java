package org.gatewarp.simulator.slice.internal;

import static java.util.Objects.requireNonNull;

import java.io.ByteArrayOutputStream;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.gatewarp.simulator.epoch.Changes;
import org.gatewarp.simulator.epoch.Epoch;
import org.gatewarp.simulator.epoch.Message;
import org.gatewarp.simulator.epoch.Results;
import org.gatewarp.simulator.ledger.Counter;
import org.gatewarp.simulator.ledger.Ledger;
import org.gatewarp.simulator.ledger.Phase;
import org.gatewarp.simulator.ledger.Totals;
import org.gatewarp.simulator.logic.NetStates;
import org.gatewarp.simulator.output.internal.EncodedWaves;
import org.gatewarp.simulator.output.internal.WaveEncoder;
import org.gatewarp.simulator.output.internal.WaveLayout;
import org.gatewarp.simulator.protocol.Transport;
import org.gatewarp.simulator.run.EngineRun;
import org.gatewarp.simulator.run.Job;
import org.gatewarp.simulator.worker.internal.Agent;
import org.gatewarp.simulator.worker.internal.Slice;
import org.gatewarp.simulator.worker.internal.SliceOutcome;
import org.jspecify.annotations.Nullable;

/**
 * Simulates slices with the sequential engine, an epoch to a step. Setting up and warming up are
 * booked as {@link Phase#CHECKPOINT}, and encoding as {@link Phase#COMMIT}.
 */
final class SliceWorker implements Agent {
  /** What only the kernels can count. */
  private static final List<Counter> KERNEL_COUNTERS =
      List.of(Counter.SWEPT_EVENTS, Counter.WORD_CYCLES);

  private final Job job;
  private final Function<Slice, EngineRun> engine;
  private final Transport transport;
  private final BiConsumer<SliceOutcome, Totals> coordinator;
  private final ArrayDeque<Slice> waiting = new ArrayDeque<>();
  private boolean announced;
  private Ledger ledger;
  private @Nullable EngineRun run;
  private @Nullable Attempt attempt;

  SliceWorker(
      Job job,
      Function<Slice, EngineRun> engine,
      Transport transport,
      BiConsumer<SliceOutcome, Totals> coordinator) {
    ledger = new Ledger(job.clock(), false);
    this.job = job;
    this.engine = engine;
    this.transport = transport;
    this.coordinator = coordinator;
  }

  @Override
  public boolean step() {
    if (!announced) {
      announced = true;
      coordinator.accept(SliceOutcome.READY, Totals.zero());
    }
    for (Message message = transport.poll(); message != null; message = transport.poll()) {
      if (message instanceof Slice slice) {
        waiting.add(slice);
      } else {
        waiting.clear();
        attempt = null;
      }
    }
    if (attempt != null) {
      attempt.runEpoch();
      return true;
    }
    ledger.charge(Phase.IDLE);
    attempt = waiting.isEmpty() ? null : new Attempt(waiting.remove());
    return attempt != null;
  }

  private Results simulate(Epoch epoch) {
    requireNonNull(run).grant(epoch);
    return requireNonNull(run).collect();
  }

  private Totals kernelTotals() {
    return requireNonNull(run).totals().get(0);
  }

  /** The slice at hand. */
  private final class Attempt {
    private final Slice slice;
    private final byte[] opening;
    private final List<Results> results = new ArrayList<>();
    private final List<WaveEncoder> encoders = new ArrayList<>();
    private final List<ByteArrayOutputStream> files = new ArrayList<>();
    private long bytes;

    Attempt(Slice slice) {
      this.slice = slice;
      run = engine.apply(slice);
      Epoch warmUp = slice.warmUp();
      opening = warmUp == null ? new byte[0] : simulate(warmUp).state();
      // The coordinator opens each file with its first values, so it needs the changes until then.
      if (job.waveFiles().stream().allMatch(file -> file.from() < slice.start())) {
        job.waveFiles().forEach(this::openFile);
      }
      ledger.charge(Phase.CHECKPOINT);
    }

    private void openFile(WaveLayout layout) {
      ByteArrayOutputStream file = new ByteArrayOutputStream();
      WaveEncoder encoder =
          WaveEncoder.of(layout, job.period(), (array, length) -> file.write(array, 0, length));
      encoder.resume(slice.start(), opening.length == 0 ? slice.from().values() : opening);
      files.add(file);
      encoders.add(encoder);
    }

    void runEpoch() {
      Epoch epoch = slice.epochs()[results.size()];
      boolean last = epoch.end() == slice.end() || size() > slice.mostBytes();
      Totals before = kernelTotals();
      Results made = simulate(last ? epoch.withSnapshot() : epoch);
      ledger.count(Counter.EXECUTED_EVENTS, made.netChanges());
      Totals after = kernelTotals();
      KERNEL_COUNTERS.forEach(
          counter -> ledger.count(counter, after.count(counter) - before.count(counter)));
      ledger.charge(Phase.FORWARD);
      encoders.forEach(
          encoder -> encoder.changes(made.changes().times(), made.changes().entries()));
      keep(
          new Results(
              made.samples(),
              epoch.snapshot() || (last && (slice.wantsState() || epoch.end() < slice.end()))
                  ? made.state()
                  : new byte[0],
              encoders.isEmpty() ? made.changes() : Changes.NONE,
              made.netChanges(),
              made.violations(),
              made.counts(),
              last ? closeFiles(epoch.end(), made.state()) : EncodedWaves.NONE));
      ledger.charge(Phase.COMMIT);
      if (last) {
        ledger.count(
            Counter.COMMITTED_EVENTS, results.stream().mapToLong(Results::netChanges).sum());
        coordinator.accept(
            new SliceOutcome(
                slice.id(),
                opening.length == 0 ? "" : NetStates.digest(job.netlist(), opening),
                NetStates.digest(job.netlist(), made.state()),
                results.toArray(Results[]::new),
                size(),
                new long[0]),
            ledger.totals());
        ledger = new Ledger(job.clock(), false);
        attempt = null;
      }
    }

    private EncodedWaves closeFiles(long end, byte[] state) {
      encoders.forEach(encoder -> encoder.pause(end));
      return files.isEmpty()
          ? EncodedWaves.NONE
          : new EncodedWaves(
              slice.start(),
              end,
              files.stream().map(ByteArrayOutputStream::toByteArray).toArray(byte[][]::new),
              Arrays.copyOf(state, job.netlist().circuit().netCount()));
    }

    private void keep(Results kept) {
      results.add(kept);
      bytes +=
          kept.samples().length
              + (long) (Long.BYTES + Integer.BYTES) * kept.changes().size()
              + (long) Long.BYTES * kept.violations().length;
    }

    private long size() {
      return bytes + files.stream().mapToLong(ByteArrayOutputStream::size).sum();
    }
  }
}
