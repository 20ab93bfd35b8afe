package org.gatewarp.net;

import java.security.SecureRandom;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import org.gatewarp.net.Roster.Member;
import org.gatewarp.net.Roster.News;
import org.gatewarp.net.wire.Codec;
import org.gatewarp.net.wire.Control;
import org.gatewarp.net.wire.Link;
import org.gatewarp.net.wire.internal.PackedLoad;
import org.gatewarp.netlist.diagnostic.Diagnostic;
import org.gatewarp.netlist.diagnostic.RunFailedException;
import org.gatewarp.simulator.WorkerPool;
import org.gatewarp.simulator.epoch.Epoch;
import org.gatewarp.simulator.epoch.Message;
import org.gatewarp.simulator.kernel.Load;
import org.gatewarp.simulator.worker.Plan;
import org.gatewarp.simulator.worker.Report;
import org.gatewarp.simulator.worker.Team;
import org.gatewarp.simulator.worker.WorkerLostException;
import org.jspecify.annotations.Nullable;

/** One run on some of a pool's workers. Heartbeats end every wait that a worker does not. */
final class TcpTeam implements Team {
  private static final int KEY_BYTES = 16;

  /** A smaller load is sent sooner than asked about. */
  private static final int LEAST_PACKED_BYTES = 1 << 16;

  private final TcpWorkers pool;
  private final Roster roster;
  private final long run;
  private final List<Member> members;
  private final byte[] key = new byte[KEY_BYTES];

  /** The plan that any further worker would get, in a run that can take one. */
  private @Nullable Plan spare;

  private boolean crowded;

  /** The whole orders of the workers that have been sent only the digests of their loads. */
  private final Map<Link, Control.Prepare> offered = new HashMap<>();

  private final IdentityHashMap<Load, PackedLoad> packed = new IdentityHashMap<>();

  private TcpTeam(TcpWorkers pool, Roster roster, long run, List<Member> members) {
    this.pool = pool;
    this.roster = roster;
    this.run = run;
    this.members = new ArrayList<>(members);
  }

  static TcpTeam start(
      TcpWorkers pool,
      Roster roster,
      long run,
      List<Member> members,
      List<Plan> plans,
      @Nullable Address group) {
    TcpTeam team = new TcpTeam(pool, roster, run, members);
    try {
      team.setUp(plans, group);
      return team;
    } catch (RuntimeException e) {
      team.close();
      throw e;
    }
  }

  private void setUp(List<Plan> plans, @Nullable Address group) {
    new SecureRandom().nextBytes(key);
    List<Link> links = members.stream().map(Member::link).toList();
    List<String> hosts = links.stream().map(link -> link.remoteAddress().host()).toList();
    for (int i = 0; i < links.size(); i++) {
      int neighbours = Collections.frequency(hosts, hosts.get(i));
      order(links.get(i), new Control.Prepare(run, plans.get(i), key, neighbours, group));
    }
    if (plans.get(0).isIndependent()) {
      spare = plans.get(0);
      return;
    }
    Address[] peers = new Address[links.size()];
    for (int i = 0; i < peers.length; i++) {
      News news = next(Control.Prepared.class);
      int worker = links.indexOf(news.link());
      Control.Prepared prepared = (Control.Prepared) news.message();
      peers[worker] = new Address(hosts.get(worker), prepared.port());
      crowded |= Collections.frequency(hosts, hosts.get(worker)) > prepared.cores();
    }
    broadcast(new Control.Connect(run, peers));
    links.forEach(link -> next(Control.Ready.class));
    offered.clear();
    packed.clear();
  }

  private void order(Link link, Control.Prepare order) {
    PackedLoad load =
        pool.ownsWorkers()
            ? null
            : packed.computeIfAbsent(
                order.plan().load(), whole -> PackedLoad.of(new Codec().encode(whole)));
    if (load == null || load.bytes().length < LEAST_PACKED_BYTES) {
      link.send(order);
    } else {
      offered.put(link, order.with(load));
      link.send(order.with(load.offer()));
    }
  }

  private void broadcast(Object message) {
    members.forEach(member -> member.link().send(message));
  }

  @Override
  public boolean crowded() {
    return crowded;
  }

  @Override
  public void grant(Epoch epoch) {
    broadcast(epoch);
  }

  @Override
  public void send(int worker, Message message) {
    members.get(worker).link().send(message);
  }

  @Override
  public Report nextReport() {
    return ((Control.Reported) next(Control.Reported.class).message()).report();
  }

  /** Waits for a message of this run, which must be of the given type. */
  private News next(Class<? extends Control.OfRun> type) {
    while (true) {
      News news = roster.next(Duration.ofDays(1));
      Member sender = news == null ? null : pool.member(news.link());
      if (news == null || sender == null) {
        admit(news);
        continue;
      }
      Object message = news.message();
      if (message instanceof Roster.Closed closed) {
        throw lose(sender, closed.reason());
      }
      if (message instanceof Control.OfRun ofRun && ofRun.run() != run) {
        continue;
      }
      if (message instanceof PackedLoad.Missing && offered.containsKey(sender.link())) {
        sender.link().send(offered.remove(sender.link()));
        continue;
      }
      if (message instanceof Control.PeerLost lost) {
        throw lose(members.get(lost.peer()), lost.reason() + ", says " + sender.name());
      }
      if (message instanceof Control.Failed failed) {
        throw new RunFailedException(
            sender.name() + " failed: " + Diagnostic.printable(failed.reason()));
      }
      if (!type.isInstance(message)) {
        throw lose(sender, "it sent an unexpected " + message.getClass().getSimpleName());
      }
      return news;
    }
  }

  private WorkerLostException lose(Member member, String reason) {
    return pool.lose(member, reason, members.indexOf(member));
  }

  /** Sets a worker that has come late to work, if the run can use it. */
  private void admit(@Nullable News news) {
    Member late = spare == null || news == null ? null : pool.hireLate(news);
    if (late != null && spare != null) {
      Plan plan =
          new Plan(
              members.size(),
              Math.min(WorkerPool.MAX_WORKERS, members.size() + 1),
              spare.start(),
              new int[0],
              new int[0],
              spare.tuning(),
              spare.load());
      members.add(late);
      order(late.link(), new Control.Prepare(run, plan, key, 1, null));
    }
  }

  @Override
  public void close() {
    broadcast(new Control.Dismiss(run));
  }
}
