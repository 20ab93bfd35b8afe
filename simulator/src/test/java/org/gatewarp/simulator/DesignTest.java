package org.gatewarp.simulator;

import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** A test that writes its own small designs. */
abstract class DesignTest {
  static final Path CELLS = Path.of(System.getProperty("gatewarp.root"), "examples/cells");

  Designs designs;

  @BeforeEach
  void start(@TempDir Path folder) {
    designs = new Designs(folder);
  }
}
