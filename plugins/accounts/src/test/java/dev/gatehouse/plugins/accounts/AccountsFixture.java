package dev.gatehouse.plugins.accounts;

import dev.gatehouse.testkit.TestGatehouse;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A server with the accounts API. Each user's password is their name and {@code -secret}. */
abstract class AccountsFixture {
  static final String SCHEMES =
      """
      schemes:
        password: { type: password, users: true }
        share: { type: share }
        console: { type: accounts }
      """;

  /** Alice is an admin and Oscar an operator. */
  static final String TEAM =
      """
      users:
        alice: { role: admin, password: 'plaintext:alice-secret' }
        oscar: { role: operator, password: 'plaintext:oscar-secret' }
        mel: { groups: family, password: 'plaintext:mel-secret' }
      """
          + SCHEMES;

  @RegisterExtension final TestGatehouse gate = new TestGatehouse();
  final Client stranger = Client.anonymous(gate);

  static String withOptions(String config, String options) {
    return config.replace("type: accounts", "type: accounts, " + options);
  }

  /** The last member is {@code more}, if it is given. */
  static String person(String name, String more) {
    return "{'name': 'N', 'username': '%1$s', 'email': '%1$s@example.com', 'password': '%1$s-secret'%2$s}"
        .formatted(name, more.isEmpty() ? "" : ", " + more);
  }

  Answer register(String name) {
    return stranger.post("/auth/register", person(name, ""));
  }

  Answer attempt(String identifier, String password) {
    return stranger.post(
        "/auth/login", "{'identifier': '%s', 'password': '%s'}".formatted(identifier, password));
  }

  Client logIn(String name) {
    return stranger.with(attempt(name, name + "-secret"));
  }

  Client registered(String name) {
    register(name).is(201);
    return logIn(name);
  }

  /** The cookie of a sign-in to a site. */
  String signIn(String origin, String name) {
    return gate.signIn(origin, "username", name, "password", name + "-secret");
  }

  /** A plain HTTP site before the test's app. */
  String site(String host, String more) {
    return "{'type': 'reverse_proxy', 'name': 'An app', 'hostname': '%s', 'ssl_enabled': false, 'upstreams': [{'host': '127.0.0.1', 'port': %d, 'scheme': 'http'}]%s}"
        .formatted(host, gate.app().port(), more.isEmpty() ? "" : ", " + more);
  }

  /** The statuses of calls that are all made at once. */
  static List<Integer> atOnce(int count, Function<Integer, Answer> call) {
    ExecutorService threads = Executors.newFixedThreadPool(count);
    try {
      List<CompletableFuture<Answer>> calls =
          IntStream.range(0, count)
              .mapToObj(i -> CompletableFuture.supplyAsync(() -> call.apply(i), threads))
              .toList();
      return calls.stream().map(answer -> answer.join().status()).toList();
    } finally {
      threads.shutdown();
    }
  }
}
