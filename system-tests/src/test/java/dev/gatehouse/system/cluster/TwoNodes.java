package dev.gatehouse.system.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.gatehouse.api.Secrets;
import dev.gatehouse.core.config.ConfigFile;
import dev.gatehouse.core.config.OperatorException;
import dev.gatehouse.core.runtime.Commons;
import dev.gatehouse.core.runtime.Time;
import dev.gatehouse.core.server.Installation;
import dev.gatehouse.core.server.Snapshot;
import dev.gatehouse.core.server.Workbench;
import dev.gatehouse.system.tls.PebbleCa;
import dev.gatehouse.testkit.TestApp;
import dev.gatehouse.testkit.TestPostgres;
import dev.gatehouse.testkit.TestRedis;
import dev.gatehouse.testkit.TestStorage;
import dev.gatehouse.testkit.Wire;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.awaitility.core.ConditionFactory;

/** Two processes that start at one moment, on a PostgreSQL and a Redis that a test may break. */
final class TwoNodes implements AutoCloseable {
  static final String APP = "http://app.test";
  static final String AUTH = "http://auth.test";
  static final String API = "http://api.test";
  static final Duration GRACE = Duration.ofSeconds(5);

  /** More sites can be appended. */
  private static final String CONFIG =
      """
      database: '%s'
      redis: '%s'
      encryption_key: '%s'
      timeouts: { outage: %ds }
      tls: { acme: '%s', acme_ca: ../pebble-root.pem, email: ops@example.com }
      login: { host: 'http://auth.test', guesses: { count: 4 }, user_guesses: { count: 4 } }
      users: { alice: { role: admin, password: 'plaintext:alice-secret' }, sought: { password: 'plaintext:found' } }
      schemes:
        console: { type: accounts }
        family: { type: password, passwords: 'plaintext:right', basic: true }
        members: { type: password, users: true }
        listed: { type: basic, users: [{ name: carol, password: 'plaintext:right' }] }
        office: { type: knock, api_keys: [{ name: phone, key: phone-key, max_ttl: 600 }] }
        machines: { type: ed25519, api_key: the-admin-key }
      services:
        vault: { type: secrets, scheme: machines }
      sites:
        http://api.test: { serve: [machines, vault] }
        http://knock.test: { serve: office }
        localhost: { respond: local, access: public, tls: internal }
        http://app.test:
          proxy: %s
          jwt: true
          access:
            - { paths: /public, allow: public }
            - { paths: /listed, allow: listed }
            - { paths: /office, allow: office }
            - { allow: [family, members] }
      """;

  private final Deque<AutoCloseable> opened = new ArrayDeque<>();
  Path folder;
  TestPostgres postgres;
  TestRedis redis;
  PebbleCa ca;
  String database;
  String config;
  Node one;
  Node two;

  void start(Path scratch) throws Exception {
    folder = scratch;
    postgres = keep(new TestPostgres());
    redis = keep(new TestRedis());
    ca = keep(new PebbleCa(folder));
    TestApp app = keep(new TestApp());
    app.echoUpgrades();
    database = postgres.newDatabase();
    config =
        CONFIG.formatted(
            database,
            redis.url(),
            Secrets.randomToken(),
            GRACE.toSeconds(),
            ca.url("/dir"),
            app.url());
    one = keep(new Node(folder.resolve("one"), config));
    two = keep(new Node(folder.resolve("two"), config));
    both().forEach(Node::awaitReady);
  }

  private <T extends AutoCloseable> T keep(T resource) {
    opened.push(resource);
    return resource;
  }

  List<Node> both() {
    return List.of(one, two);
  }

  /** The first node for an even number, and the second for an odd one. */
  Node node(int number) {
    return both().get(number % 2);
  }

  List<String> sql(String... statements) {
    return TestStorage.sql(database, statements);
  }

  ConfigFile readConfig() throws OperatorException {
    return ConfigFile.read(one.configFile(), Map.of());
  }

  /** Works on the stored data as a command does. */
  <T> T onData(Function<Snapshot, T> work) throws OperatorException {
    try (Installation installation = new Installation(List.of());
        Commons commons = new Commons(Time.SYSTEM);
        Workbench bench =
            new Workbench(Snapshot.compile(readConfig(), installation, commons), commons)) {
      return work.apply(bench.snapshot());
    }
  }

  /** A cookie that each node has seen, and so holds in its cache. */
  String cachedLogin() {
    String cookie = signIn(one);
    both().forEach(node -> assertThat(status(node, cookie)).isEqualTo(200));
    return cookie;
  }

  /** Waits until each node is in touch with both services again. */
  void awaitHealth() {
    for (Node node : both()) {
      soon().until(() -> node.reaches("database") && node.reaches("redis"));
      soon().until(() -> node.get(APP + "/").status() == 401);
    }
  }

  static String signIn(Node node) {
    return node.post(AUTH + "/_login").form("password", "right").send().cookie();
  }

  /** The URL on {@link #APP} that a new sign-in leads to. */
  static String ticket(Node node) {
    return node.post(AUTH + "/_login")
        .form("password", "right", "callback", "app.test")
        .send()
        .header("Location");
  }

  static int logOut(Node node, String cookie) {
    return node.get(AUTH + "/_logout").cookie(cookie).status();
  }

  static int status(Node node, String cookie) {
    return node.get(APP + "/").cookie(cookie).status();
  }

  static Wire tunnel(Node node, String cookie) throws IOException {
    return node.get(APP + "/").cookie(cookie).openTunnel();
  }

  static ConditionFactory soon() {
    return await().pollInterval(Duration.ofMillis(50)).atMost(Duration.ofSeconds(60));
  }

  @Override
  public void close() throws Exception {
    while (!opened.isEmpty()) {
      opened.pop().close();
    }
  }
}
