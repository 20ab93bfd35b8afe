package org.gatewarp.simulator.designs;

import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** A test that writes its own small designs. */
public abstract class DesignTest {
  public static final Path CELLS = Path.of(System.getProperty("gatewarp.root"), "examples/cells");

  public Designs designs;

  @BeforeEach
  void start(@TempDir Path folder) {
    designs = new Designs(folder);
  }
}
