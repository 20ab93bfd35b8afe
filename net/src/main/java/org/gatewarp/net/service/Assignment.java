package org.gatewarp.net.service;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import org.gatewarp.net.Address;
import org.gatewarp.net.Security;
import org.gatewarp.net.wire.Control;
import org.gatewarp.net.wire.Link;
import org.gatewarp.netlist.diagnostic.Causes;
import org.gatewarp.simulator.epoch.Message;
import org.gatewarp.simulator.worker.DutyCycle;
import org.jspecify.annotations.Nullable;

/** A worker's part in one run, on a thread of its own. */
final class Assignment {
  private final Control.Prepare order;
  private final Link coordinator;
  private final int meshPort;
  private final Queue<Message> epochs = new ConcurrentLinkedQueue<>();
  private final Thread thread;
  private final Mesh mesh;
  private volatile Address @Nullable [] peers;
  private volatile boolean dismissed;
  private @Nullable Thread predecessor;

  Assignment(
      Control.Prepare order, Link coordinator, Security security, Duration timeout, int meshPort) {
    this.order = order;
    this.coordinator = coordinator;
    this.meshPort = meshPort;
    thread = new Thread(this::run, "gatewarp-worker");
    thread.setDaemon(true);
    mesh = new Mesh(thread, order, security, timeout, epochs, coordinator::send);
  }

  /** Starts a thread, which first waits for an earlier one to let go of its memory and port. */
  Thread start(@Nullable Thread previous) {
    predecessor = previous;
    thread.start();
    return thread;
  }

  void connect(Address[] addresses) {
    peers = addresses;
    mesh.wake();
  }

  void grant(Message work) {
    epochs.add(work);
    mesh.wake();
  }

  void dismiss() {
    dismissed = true;
    mesh.wake();
  }

  private void run() {
    try (mesh) {
      try {
        simulate();
      } catch (Exception | VirtualMachineError e) {
        coordinator.send(new Control.Failed(order.run(), Causes.of(e)));
      }
      // Closing early would look to the peers like a lost worker, and hide the real cause.
      while (!dismissed) {
        mesh.linger();
      }
    }
  }

  private void simulate() throws IOException, InterruptedException {
    if (predecessor != null) {
      predecessor.join();
    }
    long run = order.run();
    DutyCycle duty =
        new DutyCycle(
            List.of(order.plan()),
            plan -> mesh,
            report -> coordinator.send(new Control.Reported(run, report)));
    if (order.plan().isIndependent() || meetPeers(run)) {
      duty.run(order.neighbours(), () -> dismissed);
    }
  }

  private boolean meetPeers(long run) throws IOException {
    int port = mesh.listen(new Address(coordinator.localAddress().host(), meshPort));
    coordinator.send(new Control.Prepared(run, port, Runtime.getRuntime().availableProcessors()));
    while (peers == null && !dismissed) {
      mesh.await(TimeUnit.MILLISECONDS.toNanos(5));
    }
    Address[] addresses = peers;
    if (addresses == null || !mesh.connect(addresses, () -> dismissed)) {
      return false;
    }
    coordinator.send(new Control.Ready(run));
    return true;
  }
}
