package org.gatewarp.simulator.version;

import java.util.Arrays;

/** A list of nets, each with a value before and after. */
final class NetValues {
  int[] nets = new int[4];
  Versions[] olds = new Versions[4];
  Versions[] news = new Versions[4];
  int size;

  void add(int net, Versions old, Versions value) {
    if (size == nets.length) {
      nets = Arrays.copyOf(nets, 4 * size);
      olds = Arrays.copyOf(olds, 4 * size);
      news = Arrays.copyOf(news, 4 * size);
    }
    nets[size] = net;
    olds[size] = old;
    news[size++] = value;
  }
}
