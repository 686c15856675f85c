package dev.gatehouse.benchmarks;

import static java.util.Objects.requireNonNull;

import dev.gatehouse.api.IpAddress;
import dev.gatehouse.core.access.AccessPolicy;
import dev.gatehouse.core.access.Decision;
import dev.gatehouse.core.access.Outcome;
import dev.gatehouse.core.access.Principal;
import dev.gatehouse.core.access.Rule;
import dev.gatehouse.core.config.ConfigFile;
import dev.gatehouse.core.listen.Binding;
import dev.gatehouse.core.login.RequestEvidence;
import dev.gatehouse.core.parse.ClientRequest;
import dev.gatehouse.core.parse.Peer;
import dev.gatehouse.core.parse.TrustedProxies;
import dev.gatehouse.core.runtime.Time;
import dev.gatehouse.core.server.Gatehouse;
import dev.gatehouse.core.server.Insides;
import dev.gatehouse.testkit.Call;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.HttpHeaders;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/** A real server on a free loopback port, with a data folder of its own. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 5, time = 500, timeUnit = TimeUnit.MILLISECONDS)
@Fork(
    value = 1,
    jvmArgs = {"-XX:+UseSerialGC", "-Dio.netty.leakDetection.level=disabled"})
@SuppressWarnings("NullAway.Init") // JMH calls the set-up methods first.
public abstract class Rig {
  static final String PATH = "/app/items/42";
  static final Peer PEER = peer("127.0.0.1");

  private Path folder;
  private Gatehouse server;
  Insides insides;

  @Setup
  public final void start() throws Exception {
    System.setProperty("gatehouse.letsEncrypt", "off");
    folder = Files.createTempDirectory("gatehouse-jmh");
    String yaml =
        config(folder)
            + "\nlisten: { http: '127.0.0.1:0', https: '127.0.0.1:0', admin: 'off' }\nlog: { level: error }\n";
    server =
        new Gatehouse(
            () -> ConfigFile.of(folder.resolve("gatehouse.yaml"), yaml, System.getenv()),
            List.of(),
            Time.SYSTEM);
    insides = Insides.of(server);
    prepare();
  }

  /** Relative paths in it start at {@code folder}. */
  abstract String config(Path folder) throws Exception;

  abstract void prepare() throws Exception;

  @TearDown
  public final void stop() throws IOException {
    server.close();
    try (Stream<Path> files = Files.walk(folder)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(file);
      }
    }
  }

  static Peer peer(String address) {
    return new Peer(IpAddress.parse(address).orElseThrow(), 80, null);
  }

  /** Each header is written {@code Name: value}. */
  static ClientRequest request(Peer peer, String host, String target, String... headers) {
    HttpHeaders fields = new DefaultHttpHeaders().add("Host", host);
    for (String header : headers) {
      int colon = header.indexOf(':');
      fields.add(header.substring(0, colon), header.substring(colon + 1).strip());
    }
    return new ClientRequest("GET", target, fields, peer, new TrustedProxies(List.of()));
  }

  final Call get(String url) {
    return call("GET", url);
  }

  final Call post(String url) {
    return call("POST", url);
  }

  private Call call(String method, String url) {
    return new Call(server.port(Binding.Kind.HTTP).orElseThrow(), method, url);
  }

  final AccessPolicy policyOf(ClientRequest request) {
    return requireNonNull(insides.snapshot().sites().find(request)).policy();
  }

  /** The steps that the server takes to judge a request. */
  final Outcome decide(AccessPolicy policy, ClientRequest request) {
    List<Rule> rules = policy.rulesFor(request.target(), request);
    RequestEvidence evidence = RequestEvidence.borrow(request, insides.cookies());
    Outcome outcome = policy.weigh(rules, request, evidence);
    evidence.giveBack();
    return outcome;
  }

  final Decision decideAndWait(AccessPolicy policy, ClientRequest request) {
    return policy.decideAndWait(request, new RequestEvidence(request, insides.cookies()));
  }

  /** Fills the caches, and fails unless the request is then let in from them. */
  final Principal requireAllowed(ClientRequest request) {
    // Twice, since a scheme may answer a moment before it has cached that answer.
    decideAndWait(policyOf(request), request);
    decideAndWait(policyOf(request), request);
    Outcome outcome = decide(policyOf(request), request);
    if (outcome instanceof Principal admitted) {
      return admitted;
    }
    throw new IllegalStateException(
        "the request is not let in at once: " + outcome.getClass().getSimpleName());
  }

  static void require(boolean holds, String what) {
    if (!holds) {
      throw new IllegalStateException("expected " + what);
    }
  }
}
