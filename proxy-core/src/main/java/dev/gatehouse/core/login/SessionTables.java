package dev.gatehouse.core.login;

import com.github.benmanes.caffeine.cache.Interner;
import dev.gatehouse.api.Identity;
import dev.gatehouse.api.Proof;
import dev.gatehouse.api.Sql;
import dev.gatehouse.api.Storage;
import dev.gatehouse.api.Verdict;
import dev.gatehouse.core.runtime.EventBus;
import dev.gatehouse.core.storage.Database;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Login sessions in SQL. Ending one deletes its proofs and leaves its row, which tells "revoked"
 * from "unknown". Every method blocks.
 */
final class SessionTables {
  private static final List<String> MIGRATIONS =
      List.of(
          """
          CREATE TABLE login_sessions (
            id_hash TEXT PRIMARY KEY,
            family TEXT NOT NULL,
            hosts TEXT NOT NULL,
            is_token BIGINT NOT NULL,
            label TEXT NOT NULL,
            address TEXT NOT NULL,
            created_at BIGINT NOT NULL,
            expires_at BIGINT NOT NULL
          );
          CREATE INDEX login_sessions_family ON login_sessions (family);
          CREATE INDEX login_sessions_expiry ON login_sessions (expires_at);
          CREATE TABLE login_proofs (
            id_hash TEXT NOT NULL REFERENCES login_sessions (id_hash) ON DELETE CASCADE,
            scheme TEXT NOT NULL,
            identity_kind TEXT NOT NULL,
            identity_name TEXT NOT NULL,
            credential TEXT NOT NULL,
            claims TEXT,
            stamp BIGINT NOT NULL,
            proved_at BIGINT NOT NULL,
            expires_at BIGINT NOT NULL,
            own_lifetime BIGINT NOT NULL,
            firsthand BIGINT NOT NULL,
            PRIMARY KEY (id_hash, scheme)
          );
          CREATE INDEX login_proofs_stamp ON login_proofs (stamp);
          """);

  /**
   * Its key lists the families and id hashes that changed, with spaces between, or is {@link #ALL}.
   */
  static final String CHANGED = "logins";

  static final String ALL = "*";

  /** Cached sessions share their equal proofs, which saves memory and misses of the CPU's cache. */
  private static final Interner<Verdict.Proven> PROOFS = Interner.newWeakInterner();

  private static final int PORTION = 1000;
  private static final String LIVE =
      " AND id_hash IN (SELECT p.id_hash FROM login_proofs p WHERE p.id_hash = s.id_hash)";

  /** A session with what the account page shows of it. */
  record Listed(LoginSession session, Device device, long createdAt) {}

  private final Storage storage;
  private final Database database;
  private final EventBus events;

  SessionTables(Database database, EventBus events) {
    this.database = database;
    this.events = events;
    storage = database.migrate("login", MIGRATIONS);
  }

  /** A child must not be made while its family ends, but families need not wait for each other. */
  private Storage turnOf(String family) {
    return database.takingTurns("login/" + family);
  }

  Optional<LoginSession> find(String idHash) {
    return storage.read(sql -> find(sql, idHash)).map(Listed::session);
  }

  /** The newest sessions that hold a proof of the user with this stamp. */
  List<Listed> ofUser(long stamp, long now, int limit) {
    return storage.read(
        sql ->
            ids(
                    sql,
                    "id_hash IN (SELECT id_hash FROM login_proofs WHERE stamp = ? AND expires_at > ?)"
                        + " ORDER BY is_token DESC, created_at DESC LIMIT ?",
                    stamp,
                    now,
                    limit)
                .stream()
                .flatMap(idHash -> find(sql, idHash).stream())
                .toList());
  }

  private static Optional<Listed> find(Sql sql, String idHash) {
    List<LoginSession.Held> proofs =
        sql.query("SELECT * FROM login_proofs WHERE id_hash = ?", SessionTables::held, idHash);
    return sql.first(
        "SELECT * FROM login_sessions WHERE id_hash = ?",
        row -> {
          String hosts = row.getString("hosts");
          return new Listed(
              new LoginSession(
                  idHash,
                  row.getString("family"),
                  hosts.isEmpty() ? List.of() : List.of(hosts.split(" ", -1)),
                  proofs),
              new Device(
                  row.getLong("is_token") != 0, row.getString("label"), row.getString("address")),
              row.getLong("created_at"));
        },
        idHash);
  }

  private static LoginSession.Held held(ResultSet row) throws SQLException {
    return new LoginSession.Held(
        row.getString("scheme").intern(),
        PROOFS.intern(
            new Verdict.Proven(
                new Proof(
                    identity(row),
                    row.getString("credential"),
                    ClaimsJson.read(row.getString("claims"))))),
        row.getLong("stamp"),
        row.getLong("proved_at"),
        row.getLong("expires_at"),
        row.getLong("own_lifetime") != 0,
        row.getLong("firsthand") != 0);
  }

  private static Identity identity(ResultSet row) throws SQLException {
    return new Identity(
        Identity.Kind.valueOf(row.getString("identity_kind")), row.getString("identity_name"));
  }

  boolean isLive(String family) {
    return storage.read(sql -> !ids(sql, "family = ?" + LIVE, family).isEmpty());
  }

  void insert(LoginSession session, Device device, long now) {
    database.write(sql -> insert(sql, session, device, now));
  }

  /**
   * Stores a session that draws on {@code source}, unless that has ended meanwhile, and says
   * whether it did.
   */
  boolean derive(LoginSession source, LoginSession session, Device device, long now) {
    return turnOf(source.family())
        .write(
            sql -> {
              if (ids(sql, "id_hash = ?" + LIVE, source.idHash()).isEmpty()) {
                return false;
              }
              // A family has one session for each host, which bounds what one sign-in can store.
              String hosts = String.join(" ", session.hosts());
              List<String> replaced = ids(sql, "family = ? AND hosts = ?", session.family(), hosts);
              sql.update(
                  "DELETE FROM login_sessions WHERE family = ? AND hosts = ?",
                  session.family(),
                  hosts);
              insert(sql, session, device, now);
              if (!replaced.isEmpty()) {
                events.publish(CHANGED, String.join(" ", replaced));
              }
              return true;
            });
  }

  private static int insert(Sql sql, LoginSession session, Device device, long now) {
    sql.update(
        "INSERT INTO login_sessions (id_hash, family, hosts, is_token, label, address, created_at, expires_at)"
            + " VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
        session.idHash(),
        session.family(),
        String.join(" ", session.hosts()),
        device.isToken() ? 1 : 0,
        device.label(),
        device.address(),
        now,
        session.expiresAt());
    for (LoginSession.Held held : session.proofs()) {
      sql.update(
          "INSERT INTO login_proofs (id_hash, scheme, identity_kind, identity_name, credential, claims, stamp,"
              + " proved_at, expires_at, own_lifetime, firsthand) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
          session.idHash(),
          held.scheme(),
          held.proof().identity().kind().name(),
          held.proof().identity().name(),
          held.proof().credential(),
          ClaimsJson.write(held.proof().claims()),
          held.stamp(),
          held.provedAt(),
          held.expiresAt(),
          held.ownLifetime() ? 1 : 0,
          held.firsthand() ? 1 : 0);
    }
    return session.proofs().size();
  }

  void endFamily(String family) {
    turnOf(family)
        .write(
            sql -> {
              sql.update(
                  "DELETE FROM login_proofs WHERE id_hash IN (SELECT id_hash FROM login_sessions WHERE family = ?)",
                  family);
              events.publish(
                  CHANGED, family + " " + String.join(" ", ids(sql, "family = ?", family)));
              return true;
            });
  }

  void deleteExpiredBefore(long millis) {
    // In portions, so that no sign-in waits long behind it.
    String portion =
        "DELETE FROM login_sessions WHERE id_hash IN (SELECT id_hash FROM login_sessions WHERE expires_at <= ? LIMIT ?)";
    int deleted;
    do {
      deleted = storage.write(sql -> sql.update(portion, millis, PORTION));
    } while (deleted == PORTION);
  }

  /** Deletes each proof that is not {@code honoured}, which may depend on its claims. */
  void deleteProofsUnless(BiPredicate<String, Proof> honoured) {
    record Used(String scheme, Identity identity, String credential, @Nullable String claims) {
      Proof proof() {
        return new Proof(identity, credential, ClaimsJson.read(claims));
      }
    }
    List<Used> refused =
        storage
            .read(
                sql ->
                    sql.query(
                        "SELECT DISTINCT scheme, identity_kind, identity_name, credential, claims FROM login_proofs",
                        row ->
                            new Used(
                                row.getString("scheme"),
                                identity(row),
                                row.getString("credential"),
                                row.getString("claims"))))
            .stream()
            .filter(used -> !honoured.test(used.scheme(), used.proof()))
            .toList();
    if (refused.isEmpty()) {
      return;
    }
    storage.write(
        sql -> {
          for (Used used : refused) {
            sql.update(
                "DELETE FROM login_proofs WHERE scheme = ? AND identity_kind = ? AND identity_name = ?"
                    + " AND credential = ? AND COALESCE(claims, '') = ?",
                used.scheme(),
                used.identity().kind().name(),
                used.identity().name(),
                used.credential(),
                Objects.toString(used.claims(), ""));
          }
          events.publish(CHANGED, ALL);
          return true;
        });
  }

  // Each condition is a constant of this class.
  private static List<String> ids(Sql sql, String condition, Object... arguments) {
    return sql.query(
        "SELECT id_hash FROM login_sessions s WHERE " + condition,
        row -> row.getString(1),
        arguments);
  }
}
