package org.gatewarp.spark;

import java.io.Serializable;
import java.time.Duration;
import org.gatewarp.net.Address;
import org.gatewarp.net.Security;
import org.gatewarp.net.WorkerService;
import scala.Function1;
import scala.collection.Iterator;

/** A task that is one worker for as long as its coordinator needs it. */
record WorkerTask(String coordinator, byte[] secret)
    implements Function1<Iterator<Integer>, Iterator<Integer>>, Serializable {
  private static final Duration PATIENCE = Duration.ofSeconds(10);

  @Override
  public Iterator<Integer> apply(Iterator<Integer> seat) {
    WorkerService.join(
        Address.parse(coordinator), Security.secret(secret), 0, PATIENCE, System.err::println);
    return seat;
  }

  @Override
  public String toString() {
    return "a worker of " + coordinator; // Never the secret.
  }
}
