package org.gatewarp.study.models;

import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apiguardian.api.API;
import org.gatewarp.netlist.SplitMix;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.simulator.model.Context;
import org.gatewarp.simulator.model.Event;
import org.gatewarp.simulator.model.LogicalProcess;
import org.gatewarp.simulator.model.Model;

/**
 * After POSE's synthetic benchmark: each object starts a chain of work, and each piece computes,
 * lets time pass and moves on to a neighbour or, one time in four, to any object.
 */
@API(status = API.Status.INTERNAL)
public final class SyntheticModel implements Model {
  /** About a microsecond's worth. A count, not a clock, keeps the results the same everywhere. */
  private static final int ROUNDS_PER_MICROSECOND = 300;

  private final int objects;
  private final int events;
  private final int grain;
  private final String placement;

  /** Takes objects, events (in each chain), grain (microseconds an event) and placement. */
  public SyntheticModel(Map<String, String> values) {
    Parameters parameters = new Parameters(values, "objects", "events", "grain", "placement");
    objects = parameters.count("objects", 5000, 1, 10_000_000);
    events = parameters.count("events", 16, 1, 100_000_000);
    grain = parameters.count("grain", 20, 0, 1_000_000);
    placement = parameters.text("placement", "uniform");
    if (!placement.matches("uniform|random|imbalanced")) {
      throw new InputException(
          "placement must be uniform, random or imbalanced, not " + Diagnostic.quote(placement));
    }
  }

  @Override
  public int size() {
    return objects;
  }

  @Override
  public int place(int process, int workers) {
    double position = (double) process / objects;
    return switch (placement) {
      case "random" -> Math.floorMod(SplitMix.mix(process), workers);
      case "imbalanced" -> (int) (position * position * workers);
      default -> Model.super.place(process, workers);
    };
  }

  @Override
  public Duration eventTime() {
    return Duration.ofNanos(1000L * grain);
  }

  @Override
  public LogicalProcess create(int process) {
    return new Labourer(objects, events, grain * ROUNDS_PER_MICROSECOND);
  }

  @Override
  public Map<String, Number> summarize(List<long[]> results) {
    Map<String, Number> figures = new LinkedHashMap<>();
    figures.put("events", results.stream().mapToLong(object -> object[0]).sum());
    figures.put("checksum", results.stream().mapToLong(object -> object[1]).sum() >>> 32);
    return figures;
  }

  private static final class Labourer implements LogicalProcess {
    private final int objects;
    private final int events;
    private final int rounds;
    private long handled;
    private long hash;

    Labourer(int objects, int events, int rounds) {
      this.objects = objects;
      this.events = events;
      this.rounds = rounds;
    }

    @Override
    public void start(Context context) {
      context.send(context.self(), 1 + context.random().nextInt(100), 0, events);
    }

    @Override
    public void handle(Event event, Context context) {
      handled++;
      for (int round = 0; round <= rounds; round++) {
        hash = SplitMix.mix(hash + context.now());
      }
      if (event.data(0) > 1) {
        boolean far = context.random().nextInt(4) == 0;
        int target = far ? context.random().nextInt(objects) : (context.self() + 1) % objects;
        context.send(target, 1 + context.random().nextInt(100), 0, event.data(0) - 1);
      }
    }

    @Override
    public long[] result() {
      return new long[] {handled, hash};
    }
  }
}
