package dev.gatehouse.core.cli;

import dev.gatehouse.api.IpRange;
import dev.gatehouse.api.User;
import dev.gatehouse.core.config.OperatorException;
import dev.gatehouse.core.config.Units;
import dev.gatehouse.core.server.Inviter;
import dev.gatehouse.core.server.Snapshot;
import dev.gatehouse.core.users.Invitations;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "invite",
    description = "Print a link with which a user sets up a passkey, an app or a password.")
final class InviteCommand extends UserCommand.OnUser {
  @Option(
      names = "--host",
      paramLabel = "HOST",
      description = "The one site that it is for. Default: any.")
  private @Nullable String host;

  @Option(
      names = "--scheme",
      paramLabel = "NAME",
      description = "The one scheme that it is for. Default: any.")
  private @Nullable String scheme;

  @Option(names = "--device", paramLabel = "NAME", description = "A name for the new credential.")
  private String device = "";

  @Option(
      names = "--from",
      split = ",",
      paramLabel = "CIDR",
      description = "Where it may be used from.")
  private List<String> from = new ArrayList<>();

  @Option(
      names = "--uses",
      paramLabel = "COUNT",
      description = "How many credentials it can store. Default: 1.")
  private int uses = 1;

  @Option(names = "--ttl", paramLabel = "TIME", description = "How long it lasts. Default: 24h.")
  private String ttl = "24h";

  @Override
  void run(Snapshot opened, User user) throws OperatorException {
    if (uses < 1 || device.length() > 100) {
      throw wrongUsage("--uses is 1 or more, and --device has at most 100 characters");
    }
    Instant end =
        opened
            .ground()
            .time()
            .clock()
            .instant()
            .plus(parsed(ttl, Units::duration))
            .truncatedTo(ChronoUnit.SECONDS);
    List<IpRange> ranges =
        from.stream().map(range -> parsed(range.strip(), IpRange::parse)).toList();
    Inviter.Link link =
        new Inviter(opened)
            .invite(user, new Invitations.Terms(scheme, host, device, ranges, uses, end));
    Map<String, Object> json = new LinkedHashMap<>();
    json.put("token", link.token());
    json.put("url", link.url());
    json.put("expires_at", end.toString());
    print(
        json,
        List.of(
            List.of("Link:", link.url()),
            List.of("Token:", link.token()),
            List.of("Until:", end.toString())));
  }
}
