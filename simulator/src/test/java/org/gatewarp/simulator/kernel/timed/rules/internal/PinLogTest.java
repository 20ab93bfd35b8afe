package org.gatewarp.simulator.kernel.timed.rules.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class PinLogTest {
  private record Event(long time, int before, int after) {}

  @Test
  void itKeepsWhatIsNeededAsAPlainListDoes() {
    Random random = new Random(1);
    PinLog log = new PinLog(3);
    List<List<Event>> plain = List.of(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
    for (long now = 1; now < 5000; now++) {
      int cell = random.nextInt(3);
      long needed = now - 4 - 12L * cell;
      if (random.nextInt(9) == 0) {
        long from = now - random.nextInt(4);
        log.at(cell).dropFrom(from);
        plain.get(cell).removeIf(event -> event.time >= from);
      } else if (random.nextInt(50) == 0) {
        PinLog copy = new PinLog(3);
        copy.copyFrom(log);
        log = copy;
      } else {
        Event event = new Event(now, random.nextInt(1 << 30), random.nextInt());
        log.at(cell).add(now, event.before, event.after, needed);
        plain.get(cell).add(event);
      }
      plain.get(cell).removeIf(event -> event.time < needed);
      assertThat(events(log.at(cell)).filter(event -> event.time >= needed))
          .containsExactlyElementsOf(plain.get(cell));
      assertThat(log.size()).as("old events are dropped").isLessThan(100);
    }
  }

  private static Stream<Event> events(PinLog log) {
    return IntStream.range(0, log.size())
        .mapToObj(i -> new Event(log.time(i), log.before(i), log.after(i)));
  }
}
