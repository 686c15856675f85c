package dev.gatehouse.system.cluster;

import static dev.gatehouse.system.cluster.TwoNodes.soon;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gatehouse.api.Secrets;
import dev.gatehouse.system.tls.Pki;
import dev.gatehouse.testkit.Message;
import dev.gatehouse.testkit.TestGatehouse;
import dev.gatehouse.testkit.TestPostgres;
import dev.gatehouse.testkit.TestRedis;
import dev.gatehouse.testkit.TestStorage;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The forms that {@code database} and {@code redis} take. */
class ConnectionsTest {
  private static final String CONFIG =
      """
      login: { host: auth.test }
      schemes: { family: { type: password, passwords: 'plaintext:right' } }
      sites: { 'http://app.test': { respond: hi, access: family } }
      """;

  @RegisterExtension final TestGatehouse gate = new TestGatehouse();
  private final String database = TestPostgres.shared().newDatabase();

  private void start(String databaseUrl, String redisUrl) {
    gate.storeIn(databaseUrl, redisUrl);
    gate.start(CONFIG);
  }

  private Message signIn() {
    return gate.post("http://auth.test/_login")
        .form("password", "right", "callback", "app.test")
        .send();
  }

  private void assertSignInWorks() {
    String cookie = gate.get(signIn().header("Location")).send().cookie();
    assertThat(gate.get("http://app.test/").cookie(cookie).status()).isEqualTo(200);
  }

  @Test
  void postgresAloneServesOneNodeFromTheHostThatAnswersAndCannotBeSwappedByAReload()
      throws Exception {
    // The first host stands for a server that has failed.
    gate.app().close();
    start(database.replace("@", "@127.0.0.1:" + gate.app().port() + ","), null);

    assertSignInWorks();
    assertThat(TestStorage.sql(database, "SELECT scheme FROM login_proofs")).containsOnly("family");
    assertThat(gate.folder().resolve("data/gatehouse.db")).doesNotExist();
    gate.storeIn(database, null);
    assertThatThrownBy(() -> gate.reload(CONFIG)).hasMessageContaining("`database` cannot change");
  }

  @Test
  void aWrongPasswordStopsTheStartAndIsNotShown() {
    String wrong = Secrets.randomToken();
    String redis = TestRedis.shared().url();

    assertThatThrownBy(() -> start(database.replaceFirst(":[^:]*@", ":" + wrong + "@"), redis))
        .hasMessageContainingAll("cannot use PostgreSQL at 127.0.0.1", "authentication failed")
        .hasMessageNotContaining(wrong);
    assertThatThrownBy(() -> start(database + "&sslmode=require", redis))
        .hasMessageContaining("does not support SSL");
    assertThatThrownBy(() -> start(database, redis.replace(TestRedis.PASSWORD, wrong)))
        .hasMessageContainingAll("cannot use Redis at 127.0.0.1", "WRONGPASS")
        .hasMessageNotContaining(wrong);
  }

  @Test
  void aWrongRedisPasswordIsFoundThoughTheFirstConnectionJustCloses() throws IOException {
    URI redis = URI.create(TestRedis.shared().url());
    try (ServerSocket relay = new ServerSocket(0, 4, InetAddress.getLoopbackAddress())) {
      new Thread(() -> dropOneThenRelay(relay, redis.getPort())).start();

      assertThatThrownBy(() -> start(database, "redis://:wrong@127.0.0.1:" + relay.getLocalPort()))
          .hasMessageContaining("WRONGPASS");
    }
  }

  /** A refused login is one request and one reply. */
  private static void dropOneThenRelay(ServerSocket relay, int port) {
    byte[] bytes = new byte[1024];
    try {
      relay.accept().close();
      while (true) {
        try (Socket client = relay.accept();
            Socket server = new Socket(relay.getInetAddress(), port)) {
          server.getOutputStream().write(bytes, 0, client.getInputStream().read(bytes));
          client.getOutputStream().write(bytes, 0, server.getInputStream().read(bytes));
          client.getInputStream().readAllBytes();
        }
      }
    } catch (IOException closed) {
      // The test has ended.
    }
  }

  @Test
  void aNodeStartsWithoutRedisAndFindsItLater() {
    try (TestRedis redis = new TestRedis()) {
      redis.kill();
      start(database, redis.url() + "/3");
      assertThat(signIn().status()).isEqualTo(503);

      redis.start();

      soon().until(() -> signIn().status() == 302);
      assertThat(redis.ask("INFO", "keyspace")).contains("db3:").doesNotContain("db0:");
    }
  }

  @Test
  void redisOverTlsIsVerified() throws Exception {
    Pki pki = new Pki(gate.folder());
    pki.root("root");
    pki.root("other");
    pki.server("redis", "root", Pki.EC, "IP:127.0.0.1");
    try (TestRedis redis =
        new TestRedis(
            "port 0",
            "tls-port PORT",
            "tls-auth-clients no",
            "tls-cert-file " + gate.folder().resolve("redis.pem"),
            "tls-key-file " + gate.folder().resolve("redis.key"))) {
      String url = redis.url().replace("redis:", "rediss:");

      assertThatThrownBy(() -> start(database, url + "?ca=other.pem"))
          .hasMessageContaining("cannot use Redis");
      assertThatThrownBy(
              () -> start(database, url.replace("127.0.0.1", "localhost") + "?ca=root.pem"))
          .hasMessageContainingAll("cannot use Redis", "localhost");
      start(database, url + "?ca=root.pem");

      assertSignInWorks();
    }
  }

  @Test
  void aNodeFollowsSentinelToTheNewMasterWhichHonoursNoOlderTicket() {
    try (TestRedis master = new TestRedis("repl-diskless-sync-delay 0");
        TestRedis replica = new TestRedis("replicaof 127.0.0.1 " + master.port())) {
      soon().until(() -> replica.ask("INFO", "replication").contains("master_link_status:up"));
      try (TestRedis sentinel =
          new TestRedis(
              "sentinel monitor main 127.0.0.1 " + master.port() + " 1",
              "sentinel auth-pass main " + TestRedis.PASSWORD)) {
        start(
            database,
            sentinel.url().replace("redis:", "redis-sentinel:")
                + "?sentinelPassword="
                + TestRedis.PASSWORD
                + "#main");
        assertSignInWorks();
        String older = signIn().header("Location");

        soon().until(() -> sentinel.ask("SENTINEL", "FAILOVER", "main").equals("OK"));
        master.kill();

        soon().until(() -> signIn().status() == 302);
        assertSignInWorks();
        assertThat(gate.get(older).status()).isEqualTo(400);
      }
    }
  }

  @Test
  void aRedisThatEvictsIsWarnedOf() {
    try (TestRedis redis = new TestRedis("maxmemory 50mb", "maxmemory-policy volatile-lru")) {
      start(database, redis.url());

      assertThat(gate.log()).anyMatch(line -> line.contains("set maxmemory-policy to noeviction"));
    }
  }
}
