package org.gatewarp.simulator.model;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apiguardian.api.API;
import org.gatewarp.simulator.epoch.Changes;
import org.gatewarp.simulator.epoch.Results;
import org.gatewarp.simulator.kernel.Kernel;
import org.gatewarp.simulator.kernel.Load;
import org.gatewarp.simulator.ledger.Ledger;
import org.gatewarp.simulator.ledger.internal.Meter;
import org.gatewarp.simulator.plugin.internal.UserClasses;

/**
 * One worker's share of a model.
 *
 * @param type the name of a class that implements {@link Model}
 * @param parameters names and values in turn
 */
@API(status = API.Status.INTERNAL)
public record ModelLoad(String type, String[] parameters, long seed, int workers, Mode mode)
    implements Load {
  /** An event with its queue and its saved state costs about so many of a gate. */
  private static final int GATE_EVENTS_PER_EVENT = 30;

  /** How the events are run. */
  public enum Mode {
    /** In time order, with nothing saved. */
    SEQUENTIAL,
    /** As that, but each step is rolled back, run again and compared. */
    CHECKED,
    TIME_WARP,
    NOTIME
  }

  Model model() {
    Map<String, String> map = new TreeMap<>();
    for (int i = 0; i < parameters.length; i += 2) {
      map.put(parameters[i], parameters[i + 1]);
    }
    return UserClasses.make(type, Model.class, map);
  }

  /** Returns a worker's processes, in order. */
  static int[] processesOf(Model model, int worker, int workers) {
    return IntStream.range(0, model.size())
        .filter(process -> Objects.checkIndex(model.place(process, workers), workers) == worker)
        .toArray();
  }

  /** Tells a ledger that so many events of a model have been handled. */
  static void charge(Ledger ledger, Model model, long events) {
    ledger.did(Meter.Work.EVENT, (double) GATE_EVENTS_PER_EVENT * events);
    ledger.did(Meter.Work.COMPUTING, (double) model.eventTime().toNanos() * events);
  }

  /** Returns the processes' results: for each in order, a count and so many numbers. */
  static Results results(Stream<Actor> actors) {
    List<long[]> results = actors.map(Actor::result).toList();
    ByteBuffer out =
        ByteBuffer.allocate(
            results.stream().mapToInt(result -> Integer.BYTES + Long.BYTES * result.length).sum());
    for (long[] result : results) {
      out.putInt(result.length);
      Arrays.stream(result).forEach(out::putLong);
    }
    return new Results(new byte[0], out.array(), Changes.NONE, Results.UNCOUNTED, new long[0]);
  }

  @Override
  public Kernel kernel(int worker, Ledger ledger) {
    Model model = model();
    int[] own = processesOf(model, worker, workers);
    return mode == Mode.NOTIME
        ? new ArrivalOrderKernel(this, model, own, worker, ledger)
        : new ModelKernel(this, model, own, worker, ledger);
  }
}
