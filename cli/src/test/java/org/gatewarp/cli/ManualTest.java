package org.gatewarp.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Compiles and runs the Java in docs/api.md. A block is either classes or statements. */
class ManualTest {
  private static final List<String> PACKAGES =
      List.of(
          "java.io",
          "java.nio.file",
          "java.util",
          "org.gatewarp.net",
          "org.gatewarp.netlist",
          "org.gatewarp.simulator",
          "org.gatewarp.simulator.model",
          "org.gatewarp.simulator.output",
          "org.gatewarp.simulator.version",
          "org.gatewarp.verify");

  @Test
  void snippetsCompileAndHold(@TempDir Path folder) throws Exception {
    Path root = Path.of(System.getProperty("gatewarp.root"));
    List<String> blocks =
        Pattern.compile("(?s)```java\n(.*?)```")
            .matcher(Files.readString(root.resolve("docs/api.md")))
            .results()
            .map(block -> block.group(1))
            .toList();
    assertThat(blocks).isNotEmpty();
    StringBuilder source = new StringBuilder();
    StringBuilder statements = new StringBuilder();
    PACKAGES.forEach(name -> source.append("import ").append(name).append(".*;\n"));
    source.append("public class Manual {\n");
    for (String block : blocks) {
      if (block.startsWith("public static")) {
        source.append(block);
      } else {
        statements.append("{\n").append(block).append("}\n");
      }
    }
    source.append("public static void main(String[] args) {\n").append(statements).append("}}\n");
    Path file = Files.writeString(folder.resolve("Manual.java"), source);
    String classes = System.getProperty("java.class.path") + File.pathSeparator + folder;
    assertThat(
            ToolProvider.getSystemJavaCompiler()
                .run(null, null, null, "-cp", classes, file.toString()))
        .isZero();
    Path log = folder.resolve("log");
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    Process process =
        new ProcessBuilder(java, "-ea", "-cp", classes, "Manual")
            .directory(root.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    try {
      assertThat(process.waitFor()).as(Files.readString(log)).isZero();
    } finally {
      process.destroyForcibly();
    }
  }
}
