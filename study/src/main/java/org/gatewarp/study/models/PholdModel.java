package org.gatewarp.study.models;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apiguardian.api.API;
import org.gatewarp.netlist.SplitMix;
import org.gatewarp.simulator.model.Context;
import org.gatewarp.simulator.model.Event;
import org.gatewarp.simulator.model.LogicalProcess;
import org.gatewarp.simulator.model.Model;

/**
 * PHOLD, after Fujimoto (1990): a fixed number of events go round. Each leads to one more, for its
 * own object or a random one, after the lookahead and an exponential time, which is 1 on average.
 */
@API(status = API.Status.INTERNAL)
public final class PholdModel implements Model {
  private final int objects;
  private final int events;
  private final double remote;
  private final double lookahead;
  private final long end;

  /** Takes objects, events (for each at the start), remote (a share), lookahead and end. */
  public PholdModel(Map<String, String> values) {
    Parameters parameters =
        new Parameters(values, "objects", "events", "remote", "lookahead", "end");
    objects = parameters.count("objects", 1024, 1, 10_000_000);
    events = parameters.count("events", 4, 1, 100_000_000 / objects);
    remote = parameters.number("remote", 0.25, 0, 1);
    lookahead = parameters.number("lookahead", 0.1, 0, 1);
    end = Parameters.delay(parameters.number("end", 100, 0, 1e9));
  }

  @Override
  public int size() {
    return objects;
  }

  @Override
  public LogicalProcess create(int process) {
    return new Holder(this);
  }

  @Override
  public Map<String, Number> summarize(List<long[]> results) {
    Map<String, Number> figures = new LinkedHashMap<>();
    figures.put("events", results.stream().mapToLong(object -> object[0]).sum());
    figures.put("checksum", results.stream().mapToLong(object -> object[1]).sum() >>> 32);
    return figures;
  }

  private static final class Holder implements LogicalProcess {
    private final PholdModel model;
    private long handled;
    private long hash;

    Holder(PholdModel model) {
      this.model = model;
    }

    @Override
    public void start(Context context) {
      for (int i = 0; i < model.events; i++) {
        send(context, context.self());
      }
    }

    @Override
    public void handle(Event event, Context context) {
      handled++;
      hash = SplitMix.mix(hash + context.now());
      boolean leaves = context.random().nextDouble() < model.remote;
      send(context, leaves ? context.random().nextInt(model.objects) : context.self());
    }

    private void send(Context context, int target) {
      long delay =
          Parameters.delay(
              model.lookahead + (1 - model.lookahead) * context.random().nextExponential());
      if (context.now() + delay < model.end) {
        context.send(target, delay, 0);
      }
    }

    @Override
    public long[] result() {
      return new long[] {handled, hash};
    }
  }
}
