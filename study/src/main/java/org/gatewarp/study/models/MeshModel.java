package org.gatewarp.study.models;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apiguardian.api.API;
import org.gatewarp.simulator.model.Context;
import org.gatewarp.simulator.model.Event;
import org.gatewarp.simulator.model.LogicalProcess;
import org.gatewarp.simulator.model.Model;

/**
 * Pasquini and Rego's N by N mesh of servers, among which each customer moves N² times. Workers get
 * strips of columns. A torus wraps both ways and has N²/2 customers. A baseball has N², and joins
 * its top and bottom rows to the opposite column, which gives a worker a third neighbour.
 */
@API(status = API.Status.INTERNAL)
public final class MeshModel implements Model {
  private final int side;
  private final boolean baseball;

  /** Takes shape (torus or baseball) and size. */
  public MeshModel(Map<String, String> values) {
    Parameters parameters = new Parameters(values, "shape", "size");
    side = parameters.count("size", 16, 2, 1024);
    baseball = parameters.text("shape", "torus").equals("baseball");
  }

  @Override
  public int size() {
    return side * side;
  }

  @Override
  public LogicalProcess create(int process) {
    int column = process / side;
    int row = process % side;
    int across = (column + side / 2) % side * side + row;
    int[] neighbours = {
      (column + 1) % side * side + row,
      (column + side - 1) % side * side + row,
      row + 1 < side ? process + 1 : baseball ? across : process - row,
      row > 0 ? process - 1 : baseball ? across : process + side - 1
    };
    return new Server(neighbours, baseball || (row + column) % 2 == 0 ? size() : 0);
  }

  @Override
  public Map<String, Number> summarize(List<long[]> results) {
    long services = results.stream().mapToLong(server -> server[0]).sum();
    Map<String, Number> figures = new LinkedHashMap<>();
    figures.put("services", services);
    figures.put(
        "mean_wait",
        results.stream().mapToDouble(server -> server[1]).sum() / services / Parameters.TICKS);
    figures.put(
        "end_time",
        results.stream().mapToLong(server -> server[2]).max().orElseThrow() / Parameters.TICKS);
    return figures;
  }

  /** A first-come server with exponential service, which knows a departure on arrival. */
  private static final class Server implements LogicalProcess {
    private final int[] neighbours;
    private final int firstMoves;
    private long services;
    private long waited;
    private long freeAt;

    Server(int[] neighbours, int firstMoves) {
      this.neighbours = neighbours;
      this.firstMoves = firstMoves;
    }

    @Override
    public void start(Context context) {
      if (firstMoves > 0) {
        context.send(context.self(), 1, 0, firstMoves);
      }
    }

    @Override
    public void handle(Event event, Context context) {
      long start = Math.max(context.now(), freeAt);
      services++;
      waited += start - context.now();
      freeAt = start + Parameters.delay(context.random().nextExponential());
      if (event.data(0) > 1) {
        context.send(
            neighbours[context.random().nextInt(neighbours.length)],
            freeAt - context.now(),
            0,
            event.data(0) - 1);
      }
    }

    @Override
    public long[] result() {
      return new long[] {services, waited, freeAt};
    }
  }
}
