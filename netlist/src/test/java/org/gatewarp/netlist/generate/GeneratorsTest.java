package org.gatewarp.netlist.generate;

import static org.assertj.core.api.Assertions.assertThat;

import org.gatewarp.netlist.Netlist;
import org.gatewarp.netlist.ReaderTest;
import org.junit.jupiter.api.Test;

class GeneratorsTest extends ReaderTest {
  @Test
  void theMultiplierMultiplies() {
    Netlist netlist = Generators.multiplier(4);
    for (int operands = 0; operands < 256; operands++) {
      char[] vector = new char[netlist.inputCount()];
      for (int bit = 0; bit < 8; bit++) {
        vector[netlist.inputColumns(bit < 4 ? "a" : "b")[bit % 4]] =
            (char) ('0' + (operands >> bit & 1));
      }
      String held = new String(vector);
      String product = outputs(netlist, held, held, held, held, held).get(4);
      assertThat(Integer.parseInt(new StringBuilder(product).reverse().toString(), 2))
          .isEqualTo((operands & 15) * (operands >> 4));
    }
  }
}
