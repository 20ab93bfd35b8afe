package org.gatewarp.simulator.model;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class ProcessStateTest {
  @Test
  void givesEventsAsASortedListDoes() {
    Random random = new Random(1);
    EventHeap heap = new EventHeap();
    List<Event> plain = new ArrayList<>();
    for (int serial = 0; serial < 5000; serial++) {
      Event event =
          new Event(
              random.nextInt(4),
              serial,
              7,
              random.nextInt(30),
              random.nextInt(),
              serial > 100 ? random.longs(random.nextInt(3)).toArray() : Event.NO_DATA);
      assertThat(heap.remove(event)).isFalse();
      heap.add(event);
      plain.add(event);
      plain.sort(Comparator.<Event>comparingLong(each -> each.time).thenComparing(Event::source));
      if (random.nextInt(3) == 0) {
        assertThat(heap.remove(plain.remove(random.nextInt(plain.size())))).isTrue();
      }
      if (random.nextInt(5) < 3 && !plain.isEmpty()) {
        assertThat(heap.firstTime()).isEqualTo(plain.get(0).time);
        assertThat(Event.encode(List.of(heap.removeFirst(7))))
            .isEqualTo(Event.encode(List.of(plain.remove(0))));
      }
    }
  }

  private static final class Flat implements LogicalProcess {
    boolean flag;
    byte small;
    char letter;
    short middle;
    int count;
    long large;
    float rough;
    double fine;

    @Override
    public void handle(Event event, Context context) {}

    @Override
    public long[] result() {
      return new long[0];
    }
  }

  @Test
  void aFlatProcessIsRestoredWithEveryTypeOfField() {
    Flat saved = new Flat();
    saved.flag = true;
    saved.small = -3;
    saved.letter = '\uffee';
    saved.middle = -300;
    saved.count = Integer.MIN_VALUE;
    saved.large = Long.MAX_VALUE;
    saved.rough = 0.1f;
    saved.fine = -0.1;
    Field[] fields = new Copier().flatFields(saved);
    long[] words = new long[fields.length];
    Copier.save(saved, fields, words);
    Flat restored = new Flat();
    Copier.restore(restored, fields, words);
    assertThat(restored).usingRecursiveComparison().isEqualTo(saved);
  }
}
