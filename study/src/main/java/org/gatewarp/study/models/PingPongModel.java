package org.gatewarp.study.models;

import java.util.List;
import java.util.Map;
import org.apiguardian.api.API;
import org.gatewarp.simulator.model.Context;
import org.gatewarp.simulator.model.Event;
import org.gatewarp.simulator.model.LogicalProcess;
import org.gatewarp.simulator.model.Model;

/**
 * Pasquini and Rego's test of latency: one event goes from process 0 to a random other and back.
 */
@API(status = API.Status.INTERNAL)
public final class PingPongModel implements Model {
  private final int players;
  private final int rounds;

  /** Takes objects and events, the number of round trips. */
  public PingPongModel(Map<String, String> values) {
    Parameters parameters = new Parameters(values, "objects", "events");
    players = parameters.count("objects", 4, 2, 1024);
    rounds = parameters.count("events", 1000, 1, 100_000_000);
  }

  @Override
  public int size() {
    return players;
  }

  @Override
  public LogicalProcess create(int process) {
    return new Player(players, rounds);
  }

  @Override
  public Map<String, Number> summarize(List<long[]> results) {
    return Map.of("round_trips", results.get(0)[0]);
  }

  private static final class Player implements LogicalProcess {
    private final int players;
    private final int rounds;
    private long hits;

    Player(int players, int rounds) {
      this.players = players;
      this.rounds = rounds;
    }

    @Override
    public void start(Context context) {
      if (context.self() == 0 && hits < rounds) {
        context.send(1 + context.random().nextInt(players - 1), 1, 0);
      }
    }

    @Override
    public void handle(Event event, Context context) {
      hits++;
      if (context.self() == 0) {
        start(context);
      } else {
        context.send(0, 1, 0);
      }
    }

    @Override
    public long[] result() {
      return new long[] {hits};
    }
  }
}
