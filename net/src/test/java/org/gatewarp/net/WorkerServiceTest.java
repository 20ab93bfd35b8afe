package org.gatewarp.net;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.File;
import java.io.IOException;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocket;
import org.gatewarp.net.wire.Framing;
import org.gatewarp.netlist.Logic;
import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.Stimulus;
import org.gatewarp.netlist.diagnostic.RunFailedException;
import org.gatewarp.netlist.generate.Generators;
import org.gatewarp.partition.Partitioner;
import org.gatewarp.simulator.Engine;
import org.gatewarp.simulator.Protocol;
import org.gatewarp.simulator.Simulation;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WorkerServiceTest {
  private static final Address ANY_PORT = new Address("127.0.0.1", 0);
  private static final Netlist LOGIC = Generators.random(600, 8, 8, 1);
  private static final Security SECRET =
      Security.secret("a secret that is long enough\n".getBytes(US_ASCII));

  private final List<WorkerService> services = new ArrayList<>();
  private final BlockingQueue<String> log = new LinkedBlockingQueue<>();

  @AfterEach
  void stopServices() {
    services.forEach(WorkerService::close);
  }

  private List<Address> serve(int count, Security security) {
    while (services.size() < count) {
      services.add(WorkerService.listen(ANY_PORT, security, 0, log::add));
    }
    return services.stream().map(WorkerService::address).toList();
  }

  private static TcpWorkers.Options options(Security security) {
    return new TcpWorkers.Options(security, Duration.ofSeconds(10), null);
  }

  private static List<String> results(Netlist netlist, Engine engine) {
    List<String> lines = new ArrayList<>();
    Simulation.of(netlist, Stimulus.random(20, 1))
        .engine(engine)
        .onOutputs((cycle, values) -> lines.add(Logic.text(values)))
        .onChanges((time, net, value) -> lines.add(time + " " + net + " " + value))
        .run();
    Collections.sort(lines);
    return lines;
  }

  private static void assertServes(List<Address> hosts, Security security) {
    try (TcpWorkers pool = TcpWorkers.connect(hosts, options(security))) {
      for (Protocol protocol : Protocol.values()) {
        Engine engine = Engine.timeWarp(pool).protocol(protocol).partitioner(Partitioner.RANDOM);
        assertThat(results(LOGIC, engine)).isEqualTo(results(LOGIC, Engine.sequential()));
      }
    }
  }

  private String nextDrop() throws InterruptedException {
    String line = log.take();
    return line.startsWith("dropped") ? line : nextDrop();
  }

  private static Socket send(Address address, byte[] bytes) throws IOException {
    Socket socket = new Socket(address.host(), address.port());
    socket.getOutputStream().write(bytes);
    return socket;
  }

  private static byte[] greeting(int version, int frameLength) {
    return ByteBuffer.allocate(16)
        .put("GATEWARP".getBytes(US_ASCII))
        .putInt(version)
        .putInt(frameLength)
        .array();
  }

  @Test
  void dropsStrangersAndThenServes() throws Exception {
    List<Address> hosts = serve(2, Security.loopbackOnly());
    byte[] noise = new byte[1000];
    new Random(1).nextBytes(noise);
    Map<String, byte[]> strangers =
        Map.of(
            "does not speak Gatewarp",
            noise,
            "protocol version 99, and this end version " + Framing.VERSION,
            greeting(99, 0),
            "oversized frame",
            greeting(Framing.VERSION, Integer.MAX_VALUE),
            "silent for 10.0 s",
            new byte[0]);
    for (Map.Entry<String, byte[]> stranger : strangers.entrySet()) {
      Socket socket = send(hosts.get(0), stranger.getValue());
      try (socket) {
        assertThat(nextDrop()).contains(stranger.getKey());
      }
    }
    assertServes(hosts, Security.loopbackOnly());
    assertServes(hosts, Security.loopbackOnly());
  }

  @Test
  void aWorkerIsSentItsPartOnceAndAgainIfTheEntryIsDamaged(@TempDir Path cache) throws IOException {
    Netlist large = Generators.random(30_000, 8, 8, 1);
    List<String> expected = results(large, Engine.sequential());
    for (int worker = 0; worker < 2; worker++) {
      services.add(WorkerService.listen(ANY_PORT, Security.loopbackOnly(), 0, cache, log::add));
    }
    try (TcpWorkers pool =
        TcpWorkers.connect(serve(2, Security.loopbackOnly()), TcpWorkers.Options.defaults())) {
      for (String heard : List.of("was sent a part", "has its part", "was sent a part")) {
        log.clear();
        assertThat(results(large, Engine.timeWarp(pool))).isEqualTo(expected);
        assertThat(log)
            .filteredOn(line -> line.contains("part"))
            .hasSize(2)
            .allMatch(line -> line.startsWith(heard));
        for (File entry : heard.startsWith("has") ? cache.toFile().listFiles() : new File[0]) {
          Files.write(entry.toPath(), new byte[99]);
        }
      }
    }
  }

  @Test
  void withASecretNobodyElseGetsIn() throws Exception {
    List<Address> hosts = serve(3, SECRET);
    for (Security wrong :
        List.of(
            Security.secret("another secret, just as long".getBytes(US_ASCII)),
            Security.loopbackOnly())) {
      try (TcpWorkers pool = TcpWorkers.connect(hosts.subList(0, 1), options(wrong))) {
        assertThatThrownBy(() -> results(LOGIC, Engine.timeWarp(pool)))
            .isInstanceOf(RunFailedException.class)
            .hasMessageContainingAll(hosts.get(0).toString(), "secret");
      }
      assertThat(log.take()).startsWith("dropped");
    }
    assertServes(hosts, Security.secret("a secret that is long enough".getBytes(US_ASCII)));
  }

  @Test
  void aClientThatTrustsAnyoneButHasNoKeyIsDropped() throws Exception {
    Address host = serve(1, SECRET).get(0);
    SSLContext context = SSLContext.getInstance("TLSv1.3");
    context.init(
        null,
        io.netty.handler.ssl.util.InsecureTrustManagerFactory.INSTANCE.getTrustManagers(),
        null);
    try (SSLSocket socket =
        (SSLSocket) context.getSocketFactory().createSocket(host.host(), host.port())) {
      assertThatThrownBy(() -> socket.getInputStream().readNBytes(1))
          .isInstanceOf(IOException.class);
    }
    assertThat(log.take()).startsWith("dropped").containsIgnoringCase("certificate");
  }

  @Test
  void saysWhenItIsBusy() {
    List<Address> hosts = serve(1, Security.loopbackOnly());
    try (TcpWorkers first = TcpWorkers.connect(hosts, TcpWorkers.Options.defaults())) {
      results(LOGIC, Engine.timeWarp(first));
      try (TcpWorkers second = TcpWorkers.connect(hosts, TcpWorkers.Options.defaults())) {
        assertThatThrownBy(() -> results(LOGIC, Engine.timeWarp(second)))
            .hasMessageContaining("busy");
      }
    }
    assertServes(hosts, Security.loopbackOnly());
  }

  @Test
  void workersJoinAWaitingCoordinatorAndAreSentALargeCircuit() {
    Netlist large = Generators.random(150_000, 8, 8, 1);
    List<CompletableFuture<Void>> workers = new ArrayList<>();
    try (TcpWorkers pool =
        TcpWorkers.listen(ANY_PORT, 2, Duration.ofSeconds(30), options(SECRET))) {
      Address address = pool.address();
      for (int i = 0; i < 2; i++) {
        workers.add(
            CompletableFuture.runAsync(
                () -> WorkerService.join(address, SECRET, 0, Duration.ZERO, log::add),
                task -> new Thread(task).start()));
      }
      Simulation simulation = Simulation.of(large, Stimulus.random(5, 1));
      assertThat(simulation.engine(Engine.timeWarp(pool)).run().netChanges())
          .isEqualTo(simulation.engine(Engine.sequential()).run().netChanges());
    }
    workers.forEach(CompletableFuture::join);
  }

  @Test
  void anAddressBeyondLoopbackNeedsASecret() {
    assertThatThrownBy(() -> Security.loopbackOnly().permit(Address.parse("0.0.0.0:7001")))
        .hasMessageContaining("--secret-file");
    assertThatThrownBy(() -> Security.secret(new byte[5])).hasMessageContaining("at least 16");
  }
}
