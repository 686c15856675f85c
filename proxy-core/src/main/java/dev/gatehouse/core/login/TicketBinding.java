package dev.gatehouse.core.login;

import dev.gatehouse.api.Refusal;
import dev.gatehouse.api.Response;
import dev.gatehouse.api.Secrets;
import dev.gatehouse.core.parse.ClientRequest;
import dev.gatehouse.core.parse.Cookies;
import java.util.HexFormat;

/**
 * Shows that the browser which brings a ticket is the one that signed in. Otherwise anyone could
 * hand out a link with their own ticket, and a visitor would work in their account unawares.
 *
 * <p>The site marks the browser with a cookie and sends it back to the ticket's issuer. The issuer
 * sees that it holds the ticket's session, and sends it on to the site, which looks for its mark.
 * Each step spends a ticket and issues the next, and none works without one of the two cookies. The
 * mark comes this late because a journey may begin at the issuer. All of it blocks.
 */
record TicketBinding(LoginParts parts) {
  /** Each mark has its own name, so that tabs which sign in together do not overwrite another's. */
  private static final String MARK = "gatehouse_ticket_";

  /**
   * A browser sends one of these whenever it opens a page. Scripts, which may keep no cookies, do
   * not.
   */
  static boolean appliesTo(ClientRequest request) {
    return request.header("Sec-Fetch-Site") != null
        || request.header("Upgrade-Insecure-Requests") != null;
  }

  /** On the site. */
  Response mark(Tickets.Ticket ticket, ClientRequest request) {
    if (ticket.issuer().isEmpty()) {
      throw anotherBrowsers();
    }
    String mark = MARK + HexFormat.of().formatHex(Secrets.randomBytes(16));
    String url = parts.tickets().url(ticket.issuer(), ticket.at(Tickets.Stage.MARKED, mark));
    return LoginPaths.redirect(url)
        .withHeader(
            "Set-Cookie",
            "%s=1; Path=%s; Max-Age=%d%s; HttpOnly; SameSite=Lax"
                .formatted(
                    mark,
                    LoginPaths.EXCHANGE,
                    2 * Tickets.LIFE.toSeconds(),
                    request.secure() ? "; Secure" : ""));
  }

  /** On the issuer. */
  Response vouch(Tickets.Ticket ticket, ClientRequest request) {
    SessionCookies cookies = parts.cookies();
    for (String id : cookies.ids(request)) {
      LoginSession held = cookies.sessions().find(id).join();
      if (held != null && held.idHash().equals(ticket.session().idHash())) {
        return LoginPaths.redirect(
            parts
                .tickets()
                .url(ticket.targetOrigin(), ticket.at(Tickets.Stage.VOUCHED, ticket.mark())));
      }
    }
    throw anotherBrowsers();
  }

  /** On the site again. */
  void requireMark(Tickets.Ticket ticket, ClientRequest request) {
    if (Cookies.values(request.headers(), ticket.mark()).isEmpty()) {
      throw anotherBrowsers();
    }
  }

  private static Refusal anotherBrowsers() {
    return new Refusal(
        400,
        "This sign-in was made in another browser, or cookies are blocked. Open the site again");
  }
}
