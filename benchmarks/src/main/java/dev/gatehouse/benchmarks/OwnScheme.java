package dev.gatehouse.benchmarks;

import dev.gatehouse.core.access.AccessPolicy;
import dev.gatehouse.core.access.Outcome;
import dev.gatehouse.core.parse.ClientRequest;
import java.nio.file.Path;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;

/** For plugin authors: the access decision for a request that carries one header. */
@SuppressWarnings("NullAway.Init")
public class OwnScheme extends Rig {
  /** The scheme's options, as in the config but with ; for each comma, at which JMH would split. */
  @Param("{ type: token, tokens: { name: a, value: a-token-of-twenty-characters } }")
  String options;

  @Param("Authorization: Bearer a-token-of-twenty-characters")
  String header;

  /** The folder that holds the plugin's jar. */
  @Param("")
  String plugins;

  private ClientRequest request;
  private AccessPolicy policy;

  @Override
  String config(Path folder) {
    return (plugins.isEmpty() ? "" : "plugins: '" + Path.of(plugins).toAbsolutePath() + "'\n")
        + "schemes:\n  own: "
        + options.replace(';', ',')
        + "\nsites: { 'http://app.test': { respond: hello, access: own } }";
  }

  @Override
  void prepare() {
    request = request(PEER, "app.test", PATH, header);
    policy = policyOf(request);
    requireAllowed(request);
  }

  @Benchmark
  public Outcome decide() {
    return decide(policy, request);
  }
}
