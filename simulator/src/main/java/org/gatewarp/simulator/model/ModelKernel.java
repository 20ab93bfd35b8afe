package org.gatewarp.simulator.model;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.List;
import org.gatewarp.simulator.epoch.Epoch;
import org.gatewarp.simulator.epoch.Results;
import org.gatewarp.simulator.kernel.LpKernel;
import org.gatewarp.simulator.ledger.Ledger;
import org.gatewarp.simulator.schedule.Window;
import org.jspecify.annotations.Nullable;

/**
 * A worker's processes as LPs. A port is a sending process. All that it sends to another worker in
 * one step travels as one event, stamped one tick after that step, so each port's stamps are in
 * order and cancellation works as it does for a net.
 */
final class ModelKernel extends LpKernel<ModelLp> {
  /** With more LPs than this, each has too few events to learn a window of its own. */
  private static final int MOST_OWN_WINDOWS = 64;

  /**
   * The tight budget, in steps. Those that run in order are soon committed, and best stay in a
   * core's cache.
   */
  private static final int STEPS_IN_ORDER = 3000;

  private static final int STEPS_OUT_OF_ORDER = 1 << 14;

  final Copier copier = new Copier();
  final ModelLoad load;
  final Model model;

  /** Each process's place among the LPs, or -1 if another worker has it. */
  private final int[] indexes;

  /** For each sending process, the last of the packets that may still be cancelled. */
  private final @Nullable Packet[] packets;

  /** The same packets as they came, to let go of them once they are committed. */
  private final ArrayDeque<Packet> arrived = new ArrayDeque<>();

  /** The steps of all LPs that are not committed. */
  long steps;

  private static final class Packet {
    final int port;
    final long stamp;
    final List<Event> events;
    @Nullable Packet previous;

    Packet(int port, long stamp, List<Event> events, @Nullable Packet previous) {
      this.port = port;
      this.stamp = stamp;
      this.events = events;
      this.previous = previous;
    }
  }

  ModelKernel(ModelLoad load, Model model, int[] own, int worker, Ledger ledger) {
    super(worker, own.length, ledger);
    this.load = load;
    this.model = model;

    indexes = new int[model.size()];
    Arrays.fill(indexes, -1);
    packets = new Packet[model.size()];
    Window shared = new Window(1);
    for (int index = 0; index < own.length; index++) {
      indexes[own[index]] = index;
      Window window = own.length > MOST_OWN_WINDOWS ? shared : new Window(1);
      add(new ModelLp(this, new Actor(model, own[index], load.seed(), copier), window, ledger));
    }
  }

  @Override
  protected boolean sharesWindow() {
    return lps().size() > MOST_OWN_WINDOWS;
  }

  boolean overBudget() {
    return steps > (sharesWindow() ? STEPS_IN_ORDER : STEPS_OUT_OF_ORDER);
  }

  @Override
  public void grant(Epoch epoch) {}

  @Override
  public void receive(int port, long time, int value, byte[] payload) {
    Packet last = packets[port];
    for (; last != null && last.stamp >= time; last = last.previous) {
      last.events.forEach(this::cancel);
    }
    if (payload.length > 0) {
      last = new Packet(port, time, Event.decode(port, payload), last);
      arrived.add(last);
      last.events.forEach(this::deliver);
    }
    packets[port] = last;
  }

  boolean isFor(Event event) {
    return indexes[event.target] >= 0;
  }

  void cancel(Event event) {
    lps().get(indexes[event.target]).cancel(event);
    touched(indexes[event.target]);
  }

  void deliver(Event event) {
    lps().get(indexes[event.target]).accept(event);
    touched(indexes[event.target]);
  }

  @Override
  public void commit(long time) {
    while (!arrived.isEmpty() && arrived.getFirst().stamp < time) {
      Packet packet = arrived.remove();
      packet.previous = null;
      packets[packet.port] = packet.equals(packets[packet.port]) ? null : packets[packet.port];
    }
    super.commit(time);
  }

  @Override
  public Results finishEpoch() {
    return ModelLoad.results(lps().stream().map(ModelLp::actor));
  }
}
