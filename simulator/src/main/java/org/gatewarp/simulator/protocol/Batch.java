package org.gatewarp.simulator.protocol;

import org.apiguardian.api.API;
import org.gatewarp.simulator.epoch.Message;
import org.gatewarp.simulator.kernel.Kernel;

/**
 * What one worker has for another at a communication point.
 *
 * @param round the sender's GVT round, by which batches in flight are counted
 * @param promise the sender's {@link Kernel#promise}: a hint for schedulers, unless it is firm
 * @param firm whether no event will come before the promise, as no feedback reaches the sender
 */
@API(status = API.Status.INTERNAL)
public record Batch(int sender, long round, long promise, Events events, boolean firm)
    implements Message {
  /** Makes one whose promise is a hint. */
  public Batch(int sender, long round, long promise, Events events) {
    this(sender, round, promise, events, false);
  }
}
