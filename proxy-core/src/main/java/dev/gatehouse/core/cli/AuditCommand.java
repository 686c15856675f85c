package dev.gatehouse.core.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.gatehouse.api.AuditEvent;
import dev.gatehouse.api.manage.AuditRecord;
import dev.gatehouse.core.config.Units;
import dev.gatehouse.core.runtime.JsonCodec;
import dev.gatehouse.core.server.Snapshot;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(name = "audit", description = "Print the newest sign-ins, refusals and changes.")
final class AuditCommand extends StoredDataCommand {
  @Option(
      names = "--type",
      paramLabel = "TYPE",
      description = "Only this type, such as auth or auth.failure.")
  private @Nullable String type;

  @Option(names = "--user", paramLabel = "NAME", description = "Only this user's.")
  private @Nullable String user;

  @Option(names = "--host", paramLabel = "HOST", description = "Only this host's.")
  private @Nullable String host;

  @Option(names = "--since", paramLabel = "TIME", description = "Only the last 15m, 24h or so.")
  private @Nullable String since;

  @Option(names = "--limit", paramLabel = "COUNT", description = "How many. Default: 100.")
  private int limit = 100;

  @Override
  void run(Snapshot opened) {
    if (limit < 1) {
      throw wrongUsage("--limit must be 1 or more");
    }
    Instant now = opened.ground().time().clock().instant();
    Instant from = since == null ? Instant.EPOCH : now.minus(parsed(since, Units::duration));
    List<AuditRecord> records =
        new ArrayList<>(opened.audit().find(new AuditRecord.Filter(type, user, host, from, limit)));
    Collections.reverse(records);
    print(
        records.stream().map(AuditRecord::toJson).toList(),
        records.stream().map(AuditCommand::row).toList());
  }

  private static List<String> row(AuditRecord record) {
    AuditEvent event = record.event();
    return List.of(
        record.time().truncatedTo(ChronoUnit.SECONDS).toString(),
        event.type(),
        orDash(event.user()),
        orDash(event.host()),
        orDash(event.address()),
        event.details().isEmpty()
            ? ""
            : new String(JsonCodec.INSTANCE.write(event.details()), UTF_8));
  }
}
