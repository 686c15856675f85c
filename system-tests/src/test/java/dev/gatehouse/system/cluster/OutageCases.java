package dev.gatehouse.system.cluster;

import static dev.gatehouse.system.cluster.TwoNodes.API;
import static dev.gatehouse.system.cluster.TwoNodes.AUTH;
import static dev.gatehouse.system.cluster.TwoNodes.logOut;
import static dev.gatehouse.system.cluster.TwoNodes.signIn;
import static dev.gatehouse.system.cluster.TwoNodes.soon;
import static dev.gatehouse.system.cluster.TwoNodes.status;
import static dev.gatehouse.system.cluster.TwoNodes.ticket;
import static dev.gatehouse.system.cluster.TwoNodes.tunnel;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.testkit.Message;
import dev.gatehouse.testkit.TestService;
import dev.gatehouse.testkit.Wire;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Either service hangs or crashes under load. */
abstract class OutageCases {
  enum Fault {
    PAUSED,
    KILLED;

    /** Returns what ends the outage. */
    AutoCloseable strike(TestService service) {
      if (this == PAUSED) {
        service.pause();
        return service::resume;
      }
      service.kill();
      return service::start;
    }
  }

  private final TwoNodes cluster;
  private final Node one;
  private final Node two;

  OutageCases(TwoNodes cluster) {
    this.cluster = cluster;
    one = cluster.one;
    two = cluster.two;
  }

  private static Message trySignIn(Node node) {
    return node.post(AUTH + "/_login").from("127.0.0.9").form("password", "right").send();
  }

  @ParameterizedTest
  @EnumSource
  void withoutPostgresOnlyCachedLoginsLastAndOnlyForAWhile(Fault fault) throws Exception {
    String cached = cluster.cachedLogin();
    String unseen = signIn(one);

    try (Load load = new Load(cluster);
        Wire stream = tunnel(two, cached);
        AutoCloseable unused = fault.strike(cluster.postgres)) {
      assertThat(status(two, cached)).isEqualTo(200);
      assertThat(status(two, unseen)).isEqualTo(503);
      for (Message refused :
          List.of(
              trySignIn(one),
              one.get(API + "/health").send(),
              one.post("http://knock.test/knock").header("X-Api-Key", "phone-key").send())) {
        assertThat(refused.status()).isEqualTo(503);
        assertThat(refused.header("Retry-After")).isEqualTo("1");
        assertThat(refused.header("Set-Cookie")).isNull();
      }
      assertThat(logOut(one, cached)).as("a logout that cannot be stored").isEqualTo(503);
      soon().until(() -> !two.reaches("database"));
      load.awaitPublicAnswers();

      if (fault == Fault.PAUSED) {
        assertThat(stream.isClosedByPeer()).isTrue();
        assertThat(status(two, cached)).isEqualTo(503);
        load.awaitPublicAnswers();
      }
    }

    assertThat(status(two, unseen)).isEqualTo(200);
    assertThat(logOut(two, cached)).isEqualTo(200);
    soon().until(() -> status(one, cached) == 401);
  }

  private int basicFrom(int host, String pair) {
    return one.get(TwoNodes.APP + "/listed")
        .from("127.0.3." + host)
        .header(
            "Authorization", "Basic " + Base64.getEncoder().encodeToString(pair.getBytes(UTF_8)))
        .status();
  }

  @ParameterizedTest
  @EnumSource
  void withoutRedisLoginsGoOnAndALogoutStillReachesEveryNode(Fault fault) throws Exception {
    String leaving = cluster.cachedLogin();
    String unseen = signIn(one);
    String spent = ticket(one);
    assertThat(cluster.redis.ask("SAVE")).isEqualTo("OK");
    assertThat(two.get(spent).status()).isEqualTo(302);

    try (Load load = new Load(cluster);
        Wire stream = tunnel(two, leaving);
        AutoCloseable unused = fault.strike(cluster.redis)) {
      assertThat(logOut(one, leaving)).isEqualTo(200);

      soon().atMost(Duration.ofSeconds(5)).until(() -> status(two, leaving) == 401);
      assertThat(stream.isClosedByPeer()).isTrue();
      assertThat(status(two, unseen)).isEqualTo(200);
      assertThat(trySignIn(two).status()).isEqualTo(503);
      assertThat(two.get(spent).status()).isEqualTo(503);
      soon().until(() -> !one.reaches("redis") && !two.reaches("redis"));
      int first = fault == Fault.PAUSED ? 10 : 20;
      assertThat(basicFrom(first, "carol:right")).isEqualTo(200);
      assertThat(IntStream.rangeClosed(1, 5).map(host -> basicFrom(first + host, fault + ":no")))
          .as("one node's own limit by name")
          .containsExactly(401, 401, 401, 401, 429);
      load.awaitPublicAnswers();
    }

    assertThat(one.get(spent).status()).as("a ticket in Redis's older snapshot").isEqualTo(400);
    assertThat(two.get(ticket(one)).status()).isEqualTo(302);
  }
}
