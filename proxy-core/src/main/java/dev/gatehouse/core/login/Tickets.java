package dev.gatehouse.core.login;

import static java.util.Objects.requireNonNull;

import dev.gatehouse.api.OneTimeValues;
import dev.gatehouse.api.Secrets;
import dev.gatehouse.core.parse.Authority;
import dev.gatehouse.core.runtime.Commons;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One-time values that carry a sign-in to another host, so that no session id is ever in a URL. */
public final class Tickets {
  static final Duration LIFE = Duration.ofSeconds(60);

  /** How far it has come in its {@link TicketBinding}. */
  enum Stage {
    NEW,
    MARKED,
    VOUCHED
  }

  /**
   * @param issuer the origin whose cookie holds the session; empty if nobody may be sent there
   * @param mark the name of the cookie that the browser got from the target; empty while new
   * @param returnTo a local path and query, or null
   */
  record Ticket(
      LoginSession session,
      Authority target,
      boolean secure,
      String issuer,
      Stage stage,
      String mark,
      @Nullable String returnTo) {
    String targetOrigin() {
      return target.origin(secure);
    }

    Ticket at(Stage next, String newMark) {
      return new Ticket(session, target, secure, issuer, next, newMark, returnTo);
    }
  }

  private final OneTimeValues values;
  private final LoginSessions sessions;

  public Tickets(Commons commons, LoginSessions sessions) {
    this.values = commons.shortLived().get("tickets", LIFE);
    this.sessions = sessions;
  }

  /** Issues it, and returns where on {@code origin} to present it. Blocks. */
  String url(String origin, Ticket ticket) {
    String id = Secrets.randomToken();
    values.put(
        id,
        String.join(
            " ",
            ticket.session().idHash(),
            ticket.target().toString(),
            Boolean.toString(ticket.secure()),
            ticket.issuer(),
            ticket.stage().name(),
            ticket.mark(),
            Objects.toString(ticket.returnTo(), "")));
    return origin + LoginPaths.EXCHANGE + "?id=" + id;
  }

  /** The first caller gets it, whether or not they turn out to be the right host. Blocks. */
  Optional<Ticket> spend(String id) {
    return values.take(id).flatMap(kept -> read(kept.split(" ", 7)));
  }

  private Optional<Ticket> read(String[] parts) {
    Authority target = requireNonNull(Authority.parse(parts[1]));
    return Optional.ofNullable(sessions.findByHash(parts[0]).join())
        .map(
            session ->
                new Ticket(
                    session,
                    target,
                    Boolean.parseBoolean(parts[2]),
                    parts[3],
                    Stage.valueOf(parts[4]),
                    parts[5],
                    parts[6].isEmpty() ? null : parts[6]));
  }
}
