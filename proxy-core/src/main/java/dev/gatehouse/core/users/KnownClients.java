package dev.gatehouse.core.users;

import dev.gatehouse.api.Familiarity;
import dev.gatehouse.api.Request;
import dev.gatehouse.api.Response;
import dev.gatehouse.api.Secrets;
import dev.gatehouse.api.Sql;
import dev.gatehouse.api.Storage;
import dev.gatehouse.core.parse.Cookies;
import dev.gatehouse.core.runtime.LogThrottle;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The browsers and addresses from which each name has signed in. They prove nothing, and only
 * decide whose budget a guess comes from. So while the database fails, everyone is a stranger and
 * sign-ins go on. All of it blocks.
 */
public final class KnownClients {
  private static final Logger LOG = LoggerFactory.getLogger(KnownClients.class);

  static final List<String> MIGRATIONS =
      List.of(
          """
          CREATE TABLE known_clients (
            owner TEXT NOT NULL, kind TEXT NOT NULL, client_hash TEXT NOT NULL, seen_at BIGINT NOT NULL,
            PRIMARY KEY (owner, kind, client_hash));
          CREATE INDEX known_clients_by_age ON known_clients (seen_at);
          """);

  private static final String COOKIE = "gatehouse_browser";
  private static final String BROWSER = "browser";
  private static final String ADDRESS = "address";
  private static final int MOST_OF_A_KIND = 20;
  private static final Duration LIFE = Duration.ofDays(90);

  /** A client that signs in often costs one write in this time. */
  private static final Duration RENEWAL = Duration.ofDays(1);

  private final UserDirectory users;
  private final LogThrottle warnings = new LogThrottle();

  KnownClients(UserDirectory users) {
    this.users = users;
  }

  /** It takes the same steps whether or not anyone has this name. */
  public Familiarity familiarity(String name, Request request) {
    String owner = ownerOf(name);
    Optional<String> browser = browserOf(request);
    try {
      if (browser.isPresent() && seenWithin(LIFE, owner, BROWSER, browser.get())) {
        return Familiarity.KNOWN_BROWSER;
      }
      return seenWithin(LIFE, owner, ADDRESS, request.clientKey())
          ? Familiarity.KNOWN_ADDRESS
          : Familiarity.STRANGER;
    } catch (RuntimeException e) {
      warn(e);
      return Familiarity.STRANGER;
    }
  }

  public void rememberAddress(String name, Request request) {
    remember(ownerOf(name), ADDRESS, request.clientKey());
  }

  /** Adds the cookie by which it is known again. Only {@code path} gets it, so no app does. */
  public Response rememberBrowser(String name, Request request, String path, Response response) {
    // Several people may share a browser.
    String browser = browserOf(request).orElseGet(Secrets::randomToken);
    remember(ownerOf(name), BROWSER, browser);
    return response.withHeader(
        "Set-Cookie",
        "%s=%s; Path=%s; Max-Age=%d%s; HttpOnly; SameSite=Lax"
            .formatted(
                COOKIE, browser, path, LIFE.toSeconds(), request.secure() ? "; Secure" : ""));
  }

  private static Optional<String> browserOf(Request request) {
    String line = String.join("; ", request.headers("Cookie"));
    int start = Cookies.valueStart(line, COOKIE, 0);
    return start < 0
        ? Optional.empty()
        : Optional.of(line.substring(start, Cookies.valueEnd(line, start)))
            .filter(value -> value.matches("[\\w-]{43}"));
  }

  /** A user goes by their id, so that whoever gets their name later inherits nothing. */
  private String ownerOf(String name) {
    String hash = Secrets.sha256Hex(Profile.fold(name));
    return users.findAny(name).map(user -> Long.toString(user.id())).orElse(hash);
  }

  private boolean seenWithin(Duration age, String owner, String kind, String client) {
    return storage()
        .read(
            sql ->
                sql.first(
                    "SELECT 1 FROM known_clients WHERE owner = ? AND kind = ? AND client_hash = ? AND seen_at > ?",
                    row -> true,
                    owner,
                    kind,
                    Secrets.sha256Hex(client),
                    users.now() - age.toMillis()))
        .isPresent();
  }

  private void remember(String owner, String kind, String client) {
    try {
      if (!seenWithin(RENEWAL, owner, kind, client)) {
        storage().write(sql -> store(sql, owner, kind, Secrets.sha256Hex(client)));
      }
    } catch (RuntimeException e) {
      warn(e);
    }
  }

  private int store(Sql sql, String owner, String kind, String clientHash) {
    long now = users.now();
    sql.update("DELETE FROM known_clients WHERE seen_at <= ?", now - LIFE.toMillis());
    sql.update(
        """
        DELETE FROM known_clients WHERE owner = ? AND kind = ? AND client_hash NOT IN (
          SELECT client_hash FROM known_clients WHERE owner = ? AND kind = ? AND client_hash <> ?
          ORDER BY seen_at DESC LIMIT ?)
        """,
        owner,
        kind,
        owner,
        kind,
        clientHash,
        MOST_OF_A_KIND - 1);
    return sql.update(
        "INSERT INTO known_clients (owner, kind, client_hash, seen_at) VALUES (?, ?, ?, ?) ON CONFLICT DO NOTHING",
        owner,
        kind,
        clientHash,
        now);
  }

  private Storage storage() {
    return users.storage();
  }

  private void warn(RuntimeException failure) {
    if (warnings.admit()) {
      LOG.warn("cannot keep track of who has signed in from where: {}", failure.getMessage());
    }
  }
}
