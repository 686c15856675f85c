package dev.gatehouse.system.tls;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.gatehouse.testkit.FreePort;
import dev.gatehouse.testkit.Trust;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/** Let's Encrypt's test CA, which validates each challenge afresh, and its mock DNS server. */
public class PebbleCa implements AutoCloseable {
  private final Path folder;
  private final int port = FreePort.find();
  private final int managementPort = FreePort.find();
  private final int dnsPort = FreePort.find();
  private final int dnsManagementPort = FreePort.find();
  private final HttpClient client;
  private Tool dns;
  private Tool ca;

  /** Nothing runs yet. */
  public PebbleCa(Path folder) throws Exception {
    this.folder = folder;
    Pki pki = new Pki(folder);
    client = HttpClient.newBuilder().sslContext(pki.root("pebble-root").context()).build();
    pki.server("pebble", "pebble-root", Pki.EC, "IP:127.0.0.1");
  }

  public String url(String path) {
    return "https://127.0.0.1:" + port + path;
  }

  int dnsPort() {
    return dnsPort;
  }

  /** Every name leads to 127.0.0.1. */
  public void startMockDns() throws IOException {
    dns =
        Tool.start(
            folder,
            "pebble-challtestsrv -defaultIPv6= -http01= -https01= -tlsalpn01="
                + " -dns01 127.0.0.1:%d -management 127.0.0.1:%d"
                    .formatted(dnsPort, dnsManagementPort));
    await()
        .atMost(Duration.ofSeconds(30))
        .ignoreExceptions()
        .untilAsserted(() -> tellDns("clear-txt", "{\"host\":\"ready.test.\"}"));
  }

  void tellDns(String action, String json) throws IOException, InterruptedException {
    HttpRequest request =
        HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + dnsManagementPort + "/" + action))
            .POST(HttpRequest.BodyPublishers.ofString(json))
            .build();
    assertThat(client.send(request, HttpResponse.BodyHandlers.discarding()).statusCode())
        .isEqualTo(200);
  }

  /** Starts the CA, which validates at these ports. Returns the trust in what it issues. */
  public Trust run(int httpPort, int tlsPort) throws IOException {
    Files.writeString(
        folder.resolve("pebble.json"),
        """
        {"pebble": {
          "listenAddress": "127.0.0.1:%d", "managementListenAddress": "127.0.0.1:%d",
          "certificate": "pebble.pem", "privateKey": "pebble.key", "httpPort": %d, "tlsPort": %d}}
        """
            .formatted(port, managementPort, httpPort, tlsPort));
    ca =
        new Tool(
            folder,
            Map.of(
                "PEBBLE_VA_NOSLEEP", "1", "PEBBLE_AUTHZREUSE", "0", "PEBBLE_WFE_NONCEREJECT", "0"),
            "pebble",
            "-config=pebble.json",
            "-dnsserver=127.0.0.1:" + dnsPort);
    fetch(url("/dir"));
    return new Trust(fetch("https://127.0.0.1:" + managementPort + "/roots/0"));
  }

  private String fetch(String url) {
    HttpRequest request = HttpRequest.newBuilder(URI.create(url)).build();
    return await()
        .atMost(Duration.ofSeconds(60))
        .ignoreExceptions()
        .until(
            () -> client.send(request, HttpResponse.BodyHandlers.ofString()).body(),
            Objects::nonNull);
  }

  /** How many lines of the CA's log hold this text. */
  public long logged(String text) throws IOException {
    return ca.output().lines().filter(line -> line.contains(text)).count();
  }

  /**
   * Asserts that each authorization which the CA made was proven, and returns their number. One
   * renewal in a hundred needs none, since Pebble reuses one even when told not to.
   */
  int provenAuthorizations() throws IOException {
    long made = logged("authorizations in the db");
    assertThat(logged("set VALID by completed challenge")).isEqualTo(made);
    return (int) made;
  }

  @Override
  public void close() {
    Stream.of(ca, dns).filter(Objects::nonNull).forEach(Tool::close);
  }
}
