package org.gatewarp.study.models;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apiguardian.api.API;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.Diagnostics;
import org.gatewarp.netlist.diagnostic.InputException;
import org.gatewarp.netlist.text.LineReader;
import org.gatewarp.simulator.model.Context;
import org.gatewarp.simulator.model.Event;
import org.gatewarp.simulator.model.LogicalProcess;
import org.gatewarp.simulator.model.Model;

/**
 * Rao et al.'s G/G/m queue: a source, a queue, servers and a collector of statistics. Customers
 * carry their own times, so the figures survive a fair amount of disorder under {@code notime}.
 */
@API(status = API.Status.INTERNAL)
public final class QueueModel implements Model {
  private static final int SOURCE = 0;
  private static final int QUEUE = 1;
  private static final int COLLECTOR = 2;
  private static final int FIRST_SERVER = 3;

  private static final int CUSTOMER = 0;
  private static final int SERVER_FREE = 1;

  /** The confidence interval is from the means of this many batches, and Student's t for them. */
  private static final int BATCHES = 20;

  private static final double T_95 = 2.093;

  private final Settings settings;

  private record Settings(
      int customers, int servers, Distribution arrivals, Distribution service, boolean spread) {}

  /** Takes customers, servers, arrivals, service, and layout (stages or spread). */
  public QueueModel(Map<String, String> values) {
    Parameters parameters =
        new Parameters(values, "customers", "servers", "arrivals", "service", "layout");
    int customers = parameters.count("customers", 100_000, BATCHES, 100_000_000);
    int servers = parameters.count("servers", 1, 1, 10_000);
    Distribution arrivals =
        Distribution.parse("arrivals", parameters.text("arrivals", "exponential 10"));
    Distribution service =
        Distribution.parse("service", parameters.text("service", "exponential 5"));
    String layout = parameters.text("layout", "stages");
    if (!layout.matches("stages|spread")) {
      throw new InputException("layout must be stages or spread, not " + Diagnostic.quote(layout));
    }
    settings = new Settings(customers, servers, arrivals, service, layout.equals("spread"));
  }

  /** Reads a file of lines {@code NAME = VALUE}, and checks each. */
  public static Map<String, String> readConfig(Path file) {
    Map<String, String> values = new LinkedHashMap<>();
    Diagnostics errors = new Diagnostics();
    try (LineReader lines = LineReader.open(file, 1 << 20)) {
      for (String line = lines.next(); line != null; line = lines.next()) {
        String[] pair = line.replaceFirst("#.*", "").split("=", 2);
        try {
          if (pair.length == 2) {
            String name = pair[0].strip().toLowerCase(Locale.ROOT);
            new QueueModel(Map.of(name, pair[1])); // Only a good value makes a model.
            values.put(name, pair[1].strip());
          } else if (!pair[0].isBlank()) {
            throw new InputException("expected NAME = VALUE");
          }
        } catch (InputException e) {
          errors.add(lines.location(), String.valueOf(e.getMessage()), "");
        }
      }
      if (values.isEmpty() && errors.isEmpty()) {
        errors.add(lines.location(), "the file has no settings", "write lines of NAME = VALUE");
      }
    }
    errors.throwIfAny();
    return values;
  }

  @Override
  public int size() {
    return FIRST_SERVER + settings.servers;
  }

  /** In stages, the servers stay with their queue; spread, all objects are dealt out in turn. */
  @Override
  public int place(int process, int workers) {
    return settings.spread
        ? process % workers
        : Math.min(workers - 1, process >= FIRST_SERVER ? QUEUE : process);
  }

  @Override
  public LogicalProcess create(int process) {
    return switch (process) {
      case SOURCE -> new Source(settings.arrivals, settings.customers);
      case QUEUE -> new Line(settings.servers);
      case COLLECTOR -> new Collector(settings.customers);
      default -> new Server(settings.service);
    };
  }

  @Override
  public Map<String, Number> summarize(List<long[]> results) {
    long[] totals = results.get(COLLECTOR);
    double[] means =
        IntStream.range(0, BATCHES)
            .mapToDouble(i -> Double.longBitsToDouble(totals[i]) * BATCHES / settings.customers)
            .toArray();
    double mean = Arrays.stream(means).average().orElseThrow();
    double variance =
        Arrays.stream(means).map(batch -> (batch - mean) * (batch - mean)).sum() / (BATCHES - 1);
    double busy = results.stream().skip(FIRST_SERVER).mapToDouble(server -> server[0]).sum();
    Map<String, Number> figures = new LinkedHashMap<>();
    figures.put("customers", totals[BATCHES]);
    figures.put("mean_time_in_system", mean);
    figures.put("confidence_95", T_95 * Math.sqrt(variance / BATCHES));
    figures.put("mean_wait_before_service", mean - busy / Parameters.TICKS / settings.customers);
    figures.put(
        "mean_in_system", mean * settings.customers * Parameters.TICKS / results.get(SOURCE)[0]);
    figures.put("utilization", busy / settings.servers / totals[BATCHES + 1]);
    return figures;
  }

  private static final class Source implements LogicalProcess {
    private final Distribution gaps;
    private final int customers;
    private int sent;
    private long last;

    Source(Distribution gaps, int customers) {
      this.gaps = gaps;
      this.customers = customers;
    }

    @Override
    public void start(Context context) {
      context.send(SOURCE, Parameters.delay(gaps.draw(context.random())), CUSTOMER);
    }

    @Override
    public void handle(Event event, Context context) {
      last = context.now();
      context.send(QUEUE, 1, CUSTOMER, sent++, last);
      if (sent < customers) {
        start(context);
      }
    }

    @Override
    public long[] result() {
      return new long[] {last};
    }
  }

  private static final class Line implements LogicalProcess {
    private static final long BUSY = Long.MAX_VALUE;

    /** Since when each server has been free. */
    private final long[] freeSince;

    /**
     * A ring of the arrival times of those who wait. Their numbers follow on from {@code served}.
     */
    private long[] waiting = new long[8];

    private int served;
    private int arrived;

    Line(int servers) {
      freeSince = new long[servers];
    }

    @Override
    public void handle(Event event, Context context) {
      if (event.kind() == SERVER_FREE) {
        freeSince[event.source() - FIRST_SERVER] = context.now();
      } else {
        if (arrived - served == waiting.length) {
          // Two copies end to end keep every customer at its place modulo the new length.
          waiting = Arrays.copyOf(waiting, 2 * waiting.length);
          System.arraycopy(waiting, 0, waiting, waiting.length / 2, waiting.length / 2);
        }
        waiting[arrived++ % waiting.length] = event.data(1);
      }
      int server = 0;
      for (int other = 1; other < freeSince.length; other++) {
        server = freeSince[other] < freeSince[server] ? other : server;
      }
      if (served < arrived && freeSince[server] != BUSY) {
        long arrival = waiting[served % waiting.length];
        long wait = Math.max(arrival, freeSince[server]) - context.now();
        context.send(FIRST_SERVER + server, Math.max(1, wait), CUSTOMER, served++, arrival);
        freeSince[server] = BUSY;
      }
    }

    @Override
    public long[] result() {
      return new long[] {arrived};
    }
  }

  private static final class Server implements LogicalProcess {
    private final Distribution service;
    private long busy;

    Server(Distribution service) {
      this.service = service;
    }

    @Override
    public void handle(Event event, Context context) {
      long time = Parameters.delay(service.draw(context.random()));
      busy += time;
      context.send(QUEUE, time, SERVER_FREE);
      context.send(COLLECTOR, time, CUSTOMER, event.data(0), event.data(1));
    }

    @Override
    public long[] result() {
      return new long[] {busy};
    }
  }

  private static final class Collector implements LogicalProcess {
    private final int customers;
    private final double[] timeInSystem = new double[BATCHES];
    private long count;
    private long last;

    Collector(int customers) {
      this.customers = customers;
    }

    @Override
    public void handle(Event event, Context context) {
      timeInSystem[(int) (event.data(0) * BATCHES / customers)] +=
          (context.now() - event.data(1)) / Parameters.TICKS;
      count++;
      last = Math.max(last, context.now());
    }

    @Override
    public long[] result() {
      return LongStream.concat(
              Arrays.stream(timeInSystem).mapToLong(Double::doubleToLongBits),
              LongStream.of(count, last))
          .toArray();
    }
  }
}
