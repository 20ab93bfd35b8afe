package org.gatewarp.simulator.model;

import com.esotericsoftware.kryo.Kryo;
import java.util.ArrayDeque;
import java.util.List;
import org.eclipse.collections.impl.map.mutable.primitive.IntObjectHashMap;
import org.gatewarp.simulator.epoch.Epoch;
import org.gatewarp.simulator.epoch.Results;
import org.gatewarp.simulator.kernel.LpKernel;
import org.gatewarp.simulator.ledger.Ledger;
import org.gatewarp.simulator.schedule.Window;

/**
 * A worker's processes as LPs. A port is a sending process. All that it sends to one worker in one
 * step travels as one event, stamped one tick after that step, so each port's stamps are in order
 * and cancellation works as it does for a net.
 */
final class ModelKernel extends LpKernel<ModelLp> {
  /** With more LPs than this, each has too few events to learn a window of its own. */
  private static final int MOST_OWN_WINDOWS = 64;

  private static final int SPARE_STEPS = 1 << 14;

  final Kryo kryo = new Kryo();
  final ModelLoad load;
  final Model model;

  private final int[] indexes;

  /** For each sending process, the packets that may still be cancelled. */
  private final IntObjectHashMap<ArrayDeque<Packet>> packets = new IntObjectHashMap<>();

  private long committed;

  /** The steps of all LPs that are not committed. */
  long steps;

  private record Packet(long stamp, List<Event> events) {}

  ModelKernel(ModelLoad load, Model model, int[] own, int worker, Ledger ledger) {
    super(worker, own.length, ledger);
    this.load = load;
    this.model = model;
    // Only this worker's own objects pass through here, never a peer's bytes.
    kryo.setRegistrationRequired(false);
    kryo.setReferences(true);
    kryo.setInstantiatorStrategy(
        new com.esotericsoftware.kryo.util.DefaultInstantiatorStrategy(
            new org.objenesis.strategy.StdInstantiatorStrategy()));
    indexes = new int[model.size()];
    Window shared = new Window(1);
    for (int index = 0; index < own.length; index++) {
      indexes[own[index]] = index;
      Window window = own.length > MOST_OWN_WINDOWS ? shared : new Window(1);
      add(new ModelLp(this, new Actor(model, own[index], load.seed()), window, ledger));
    }
  }

  boolean overBudget() {
    return steps > SPARE_STEPS + 4L * lps().size();
  }

  @Override
  public void grant(Epoch epoch) {}

  @Override
  public void receive(int port, long time, int value, byte[] payload) {
    ArrayDeque<Packet> standing = packets.getIfAbsentPut(port, ArrayDeque::new);
    while (!standing.isEmpty() && standing.getFirst().stamp < committed) {
      standing.removeFirst();
    }
    while (!standing.isEmpty() && standing.getLast().stamp >= time) {
      for (Event event : standing.removeLast().events) {
        lps().get(indexes[event.target]).cancel(event);
        touched(indexes[event.target]);
      }
    }
    if (payload.length > 0) {
      Packet packet = new Packet(time, Event.decode(port, payload));
      standing.add(packet);
      packet.events.forEach(this::deliver);
    }
  }

  void deliver(Event event) {
    lps().get(indexes[event.target]).accept(event);
    touched(indexes[event.target]);
  }

  @Override
  public void commit(long time) {
    committed = time;
    super.commit(time);
  }

  @Override
  public Results finishEpoch() {
    return ModelLoad.results(lps().stream().map(ModelLp::actor));
  }
}
