import java.util.Map;
import org.gatewarp.simulator.schedule.Allowance;
import org.gatewarp.simulator.schedule.Scheduler;

/**
 * Sizes batches as TCP does its window: it halves them on many rollbacks, and grows them slowly.
 */
public final class Throttle implements Scheduler {
  private final long most;
  private long batch = 1;
  private long rollbacks;

  public Throttle(Map<String, String> parameters) {
    most = Long.parseLong(parameters.getOrDefault("most", "1000"));
  }

  @Override
  public Allowance next(long gvt, long promised, long granted) {
    return Allowance.of(batch, Allowance.NO_LIMIT, granted);
  }

  @Override
  public void rolledBack(long count) {
    rollbacks = count;
  }

  @Override
  public void observe(long events, long executing, long communicating, long idle) {
    batch = 4 * rollbacks > events ? (batch + 1) / 2 : Math.min(most, batch + 20);
    rollbacks = 0;
  }
}
