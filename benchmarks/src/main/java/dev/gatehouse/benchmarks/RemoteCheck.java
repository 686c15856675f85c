package dev.gatehouse.benchmarks;

import dev.gatehouse.core.access.AccessPolicy;
import dev.gatehouse.core.access.Decision;
import dev.gatehouse.core.parse.ClientRequest;
import dev.gatehouse.testkit.TestApp;
import java.io.IOException;
import java.nio.file.Path;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.TearDown;

/**
 * The access decision under a {@code remote} scheme. That caches nothing, so the figures include a
 * round trip to a service in this JVM, which says yes at once.
 */
@SuppressWarnings("NullAway.Init")
public class RemoteCheck extends Rig {
  private TestApp service;
  private ClientRequest request;
  private AccessPolicy policy;

  @Override
  String config(Path folder) throws IOException {
    service = new TestApp();
    // Staying in the script keeps the app from recording each request.
    service.script(
        (head, wire) -> {
          while (true) {
            wire.send(TestApp.ok(""));
            wire.readHead();
          }
        });
    return """
        schemes: { one: { type: remote, url: '%s' } }
        sites: { 'http://app.test': { respond: hello, access: one } }
        """
        .formatted(service.url());
  }

  @Override
  void prepare() {
    request = request(PEER, "app.test", PATH, "Cookie: session=abc");
    policy = policyOf(request);
    decide();
  }

  /** Any call could be refused, so each is checked. */
  @Benchmark
  public Decision decide() {
    Decision decision = decideAndWait(policy, request);
    require(decision instanceof Decision.Allowed, "the service to let the request in");
    return decision;
  }

  @TearDown
  public void stopService() throws IOException {
    service.close();
  }
}
