package org.gatewarp.cli;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.sun.net.httpserver.HttpServer;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

@EnabledOnOs({OS.LINUX, OS.MAC})
class FetchScriptTest {
  /** The SHA-256 of "abc". */
  private static final String SUM =
      "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";

  @TempDir Path folder;

  private int fetch(String source) throws Exception {
    String rest = "\t1\t1\t1\t1\t" + SUM + "\tcredit\tnowhere\n";
    Path manifest =
        Files.writeString(folder.resolve("manifest.tsv"), "header\ngood" + rest + "other" + rest);
    ProcessBuilder script =
        new ProcessBuilder(
            Gatewarp.ROOT.resolve("scripts/fetch-iscas89").toString(),
            source,
            "--into",
            folder + "/into");
    script.environment().put("GATEWARP_MANIFEST", manifest.toString());
    script.environment().put("no_proxy", "127.0.0.1");
    return script.start().waitFor();
  }

  @Test
  void keepsOnlyFilesWithTheRightSum() throws Exception {
    Files.writeString(folder.resolve("good.bench"), "abc");
    Files.writeString(folder.resolve("other.bench"), "<html>");
    assertThat(fetch(folder.toString())).isEqualTo(1);
    assertThat(folder.resolve("into").toFile().list()).containsExactly("good.bench");
  }

  @Test
  void fetchesFromAServer() throws Exception {
    assumeTrue(
        new ProcessBuilder("sh", "-c", "command -v curl").start().waitFor() == 0,
        "curl is not installed");
    HttpServer server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
    server.createContext(
        "/base/",
        exchange -> {
          exchange.sendResponseHeaders(200, 3);
          exchange.getResponseBody().write("abc".getBytes(US_ASCII));
          exchange.close();
        });
    server.start();
    try {
      assertThat(fetch("http://127.0.0.1:" + server.getAddress().getPort() + "/base/")).isZero();
    } finally {
      server.stop(0);
    }
    assertThat(folder.resolve("into/other.bench")).hasContent("abc");
  }
}
