package dev.gatehouse.core.tls;

import static java.util.Objects.requireNonNull;

import dev.gatehouse.api.Pem;
import dev.gatehouse.api.Sql;
import dev.gatehouse.api.Storage;
import dev.gatehouse.core.runtime.EventBus;
import dev.gatehouse.core.storage.Database;
import dev.gatehouse.core.storage.Sealer;
import java.time.Clock;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Hands the answers that a CA will ask for to every node, since any of them may be asked. Each node
 * holds them all in memory, so a stranger's request makes no query. Each method blocks.
 */
final class SharedChallenges {
  private static final Logger LOG = LoggerFactory.getLogger(SharedChallenges.class);
  private static final String CHANGED = "acme-challenges";
  private static final Duration LIFE = Duration.ofMinutes(10);

  /** Long enough for each node to look at the notices, should Redis be down. */
  private static final long SPREAD_MILLIS = 1000;

  private static final List<String> MIGRATIONS =
      List.of(
          """
          CREATE TABLE tls_challenges (
            place TEXT PRIMARY KEY,
            answer TEXT NOT NULL,
            private_key TEXT,
            expires_at BIGINT NOT NULL)
          """);

  /** With a key, the answer is a certificate for the host {@code place}. */
  private record Row(String place, String answer, @Nullable String privateKey) {}

  private final Storage storage;
  private final Sealer sealer;
  private final EventBus events;
  private final Clock clock;
  private final PendingChallenges here;
  private final Map<Row, PendingChallenges.Withdrawal> shown = new HashMap<>();

  SharedChallenges(Database database, EventBus events, Clock clock, PendingChallenges here) {
    this.storage = database.migrate("tls_challenges", MIGRATIONS);
    this.sealer = database.sealer();
    this.events = events;
    this.clock = clock;
    this.here = here;
    events.subscribe(CHANGED, unused -> load());
    load();
  }

  PendingChallenges.Withdrawal offerHttp(String hostAndPath, String answer)
      throws InterruptedException {
    return offer(new Row(hostAndPath, answer, null));
  }

  PendingChallenges.Withdrawal offerTlsAlpn(String host, CertifiedKey answer)
      throws InterruptedException {
    return offer(
        new Row(host, KeyEncoding.pem(answer.chain()), sealer.seal(KeyEncoding.pem(answer.key()))));
  }

  private PendingChallenges.Withdrawal offer(Row row) throws InterruptedException {
    storage.write(
        sql -> {
          delete(sql, row);
          return sql.update(
              "INSERT INTO tls_challenges (place, answer, private_key, expires_at) VALUES (?, ?, ?, ?)",
              row.place(),
              row.answer(),
              row.privateKey(),
              clock.millis() + LIFE.toMillis());
        });
    Thread.sleep(SPREAD_MILLIS);
    return () -> {
      try {
        storage.write(sql -> delete(sql, row));
      } catch (RuntimeException e) {
        LOG.debug("an answer to a CA is left to expire", e);
      }
    };
  }

  private int delete(Sql sql, Row row) {
    events.publish(CHANGED, "");
    return sql.update(
        "DELETE FROM tls_challenges WHERE place = ? OR expires_at <= ?",
        row.place(),
        clock.millis());
  }

  /** Under the lock, so that of two reads the later is the one that stays. */
  synchronized void load() {
    List<Row> rows =
        storage.read(
            sql ->
                sql.query(
                    "SELECT place, answer, private_key FROM tls_challenges WHERE expires_at > ?",
                    row -> new Row(row.getString(1), row.getString(2), row.getString(3)),
                    clock.millis()));
    for (Row old : List.copyOf(shown.keySet())) {
      if (!rows.contains(old)) {
        requireNonNull(shown.remove(old)).close();
      }
    }
    rows.forEach(row -> shown.computeIfAbsent(row, this::show));
  }

  private PendingChallenges.Withdrawal show(Row row) {
    String key = row.privateKey();
    return key == null
        ? here.showHttp(row.place(), row.answer())
        : here.showTlsAlpn(
            row.place(),
            new CertifiedKey(
                KeyEncoding.privateKey(sealer.unseal(key)), Pem.certificates(row.answer())));
  }
}
