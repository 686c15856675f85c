package dev.gatehouse.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.gatehouse.core.access.AccessPolicy;
import dev.gatehouse.core.access.Outcome;
import dev.gatehouse.core.access.Principal;
import dev.gatehouse.core.exchange.Outbound;
import dev.gatehouse.core.listen.EmbeddedClient;
import dev.gatehouse.core.login.LoginSession;
import dev.gatehouse.core.login.SignedIn;
import dev.gatehouse.core.parse.ClientRequest;
import dev.gatehouse.core.parse.Target;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.embedded.EmbeddedChannel;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.TearDown;

/** The steps of a browser's request with a login session, one by one and then together. */
@SuppressWarnings("NullAway.Init")
public class SignedInRequest extends Rig {
  private static final String HEADERS =
      """
      User-Agent: Mozilla/5.0 (X11; Linux x86_64; rv:140.0) Gecko/20100101 Firefox/140.0
      Accept: application/json
      Accept-Language: en-GB,en;q=0.5
      Accept-Encoding: gzip, br, zstd
      Referer: http://app.test/app/
      Cookie: theme=dark;\s""";

  private String plainTarget = PATH + "?page=2";
  private String oddTarget = "/app/%2e%2e/items;v=1//42";
  private ClientRequest request;
  private AccessPolicy policy;
  private Principal principal;
  private EmbeddedChannel channel;
  private ByteBuf bytes;

  @Override
  String config(Path folder) {
    return """
        schemes: { staff: { type: password, passwords: 'plaintext:sesame' } }
        sites:
          http://app.test:
            respond: hello
            access:
        """
        + RuleLookup.rules(20, "staff");
  }

  @Override
  void prepare() {
    String headers =
        HEADERS + post("http://app.test/_login").form("password", "sesame").send().cookie();
    request = request(PEER, "app.test", PATH, headers.lines().toArray(String[]::new));
    policy = policyOf(request);
    principal = requireAllowed(request);
    channel = EmbeddedClient.connect(insides.gateway(), PEER);
    String head = "GET " + PATH + " HTTP/1.1\nHost: app.test\n" + headers + "\n\n";
    bytes = Unpooled.directBuffer().writeBytes(head.replace("\n", "\r\n").getBytes(UTF_8));
    channel.writeInbound(bytes.retainedDuplicate());
    require(
        channel.outboundMessages().peek() instanceof ByteBuf reply
            && reply.toString(UTF_8).startsWith("HTTP/1.1 200"),
        "a 200");
    channel.releaseOutbound();
  }

  @TearDown
  public void disconnect() {
    channel.finishAndReleaseAll();
    bytes.release();
  }

  @Benchmark
  public Target parsePlainTarget() {
    return Target.parse(plainTarget);
  }

  @Benchmark
  public Target parseOddTarget() {
    return Target.parse(oddTarget);
  }

  @Benchmark
  public @Nullable LoginSession findSession() {
    return SignedIn.sessionOf(insides.cookies(), request);
  }

  @Benchmark
  public Outcome decideAccess() {
    return decide(policy, request);
  }

  @Benchmark
  public Outbound rewriteHeaders() {
    return insides.snapshot().appHeaders().outbound(request, principal, policy.guards());
  }

  /** From the request's bytes to those of a fixed response. */
  @Benchmark
  public boolean wholeRequest() {
    channel.writeInbound(bytes.retainedDuplicate());
    return channel.releaseOutbound();
  }
}
