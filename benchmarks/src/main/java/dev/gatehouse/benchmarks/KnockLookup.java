package dev.gatehouse.benchmarks;

import dev.gatehouse.core.access.AccessPolicy;
import dev.gatehouse.core.access.Outcome;
import dev.gatehouse.core.parse.ClientRequest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;

/** The access decision for each opened address in turn, up to a thousand of them. */
@SuppressWarnings("NullAway.Init")
public class KnockLookup extends Rig {
  @Param({"10", "100000"})
  int entries;

  private ClientRequest[] requests;
  private AccessPolicy policy;
  private int turn;

  private static String address(int index) {
    return (10 + (index >> 16)) + "." + (index >> 8 & 255) + "." + (index & 255) + ".0";
  }

  @Override
  String config(Path folder) throws IOException {
    long end = Instant.now().getEpochSecond() + 3600;
    Files.writeString(
        folder.resolve("whitelist.json"),
        IntStream.range(0, entries)
            .mapToObj(i -> "\"" + address(i) + (i % 4 == 0 ? "/24" : "") + "\": " + end)
            .collect(Collectors.joining(",", "{", "}")));
    return """
        schemes:
          door:
            type: knock
            api_keys: { key: a-long-key-for-the-phone }
            max_whitelist_entries: 100000
            whitelist: { storage_path: whitelist.json }
        sites: { 'http://app.test': { respond: hello, access: door } }
        """;
  }

  @Override
  void prepare() {
    int count = Math.min(entries, 1000);
    requests =
        IntStream.range(0, count)
            .mapToObj(i -> request(peer(address(i * (entries / count))), "app.test", PATH))
            .toArray(ClientRequest[]::new);
    policy = policyOf(requests[0]);
    Stream.of(requests).forEach(this::requireAllowed);
  }

  @Benchmark
  public Outcome decide() {
    turn = turn + 1 == requests.length ? 0 : turn + 1;
    return decide(policy, requests[turn]);
  }
}
