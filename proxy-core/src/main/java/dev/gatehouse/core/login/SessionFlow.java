package dev.gatehouse.core.login;

import dev.gatehouse.api.AuditEvent;
import dev.gatehouse.api.Identity;
import dev.gatehouse.api.Page;
import dev.gatehouse.api.Refusal;
import dev.gatehouse.api.Response;
import dev.gatehouse.core.pages.View;
import dev.gatehouse.core.parse.Authority;
import dev.gatehouse.core.parse.ClientRequest;
import dev.gatehouse.core.parse.Target;
import java.util.Comparator;
import java.util.Optional;

/**
 * The paths that act on a session that exists: carry it to a host, confirm it, end it. All block.
 */
final class SessionFlow {
  private final LoginParts parts;
  private final SessionCookies cookies;
  private final TicketBinding binding;

  SessionFlow(LoginParts parts) {
    this.parts = parts;
    this.cookies = parts.cookies();
    this.binding = new TicketBinding(parts);
  }

  /** {@code hostIsOurs} is false if another proxy serves the rest of the request's host. */
  Response exchange(ClientRequest received, boolean hostIsOurs) {
    Authority forwarded = Forwarded.host(received);
    boolean relayed = forwarded != null && !forwarded.host().equals(received.host());
    ClientRequest request =
        forwarded != null && relayed
            ? Forwarded.as(
                received,
                "GET",
                forwarded,
                received.target().raw(),
                parts.ground().trustedProxies())
            : received;
    String id = request.query("id");
    if (id == null || id.isEmpty()) {
      throw new Refusal(400, "Missing session ID");
    }
    Optional<Tickets.Ticket> ticket = parts.tickets().spend(id);
    Optional<Response> response =
        ticket.isPresent()
            ? redeem(ticket.get(), request, hostIsOurs && !relayed)
            : adopt(id, request);
    return response.orElseThrow(
        () ->
            new Refusal(
                400,
                "This sign-in link is used up, too old, or for another site. Open the site again"));
  }

  private Optional<Response> redeem(
      Tickets.Ticket ticket, ClientRequest request, boolean hostIsOurs) {
    if (ticket.stage() == Tickets.Stage.MARKED) {
      return Optional.of(binding.vouch(ticket, request));
    }
    if (!ticket.target().equals(request.authority().canonical(request.secure()))
        || !cookies.opens(ticket.session(), request.host())) {
      return Optional.empty();
    }
    Response onwards =
        LoginPaths.redirect(
            ticket.returnTo() != null && hostIsOurs
                ? LoginPaths.viaCookieCheck(ticket.returnTo())
                : Journey.location(ticket.returnTo(), request));
    LoginSession here = cookies.sessionOf(request).join();
    if (here != null && here.idHash().equals(ticket.session().idHash())) {
      // The parent's own cookie reaches this host, and a child's could overwrite it.
      return Optional.of(onwards);
    }
    if (ticket.stage() == Tickets.Stage.VOUCHED) {
      binding.requireMark(ticket, request);
    } else if (hostIsOurs && TicketBinding.appliesTo(request)) {
      // For another proxy's host, the Stargate API promises the cookie in this very answer.
      return Optional.of(binding.mark(ticket, request));
    }
    return cookies
        .sessions()
        .child(ticket.session(), request.host(), Device.of(request))
        .map(child -> cookies.withSession(onwards, child.id(), child.session(), request));
  }

  /**
   * A script may present a session's own id, since it holds that credential already. A browser may
   * not: a link could then plant a stranger's session.
   */
  private Optional<Response> adopt(String id, ClientRequest request) {
    boolean browser =
        request.acceptsHtml() || request.isFromPage() || TicketBinding.appliesTo(request);
    if (browser || parts.destinations().callback(request.authority(), request).isEmpty()) {
      return Optional.empty();
    }
    LoginSession session = cookies.sessions().find(id).join();
    return session != null
            && cookies.opens(session, request.host())
            && cookies.isSignedIn(session, parts.signIns())
        ? Optional.of(cookies.withSession(LoginPaths.redirect("/"), id, session, request))
        : Optional.empty();
  }

  /**
   * The stop after a sign-in. Without it, a browser that drops the cookie would go round for ever.
   */
  Response confirm(ClientRequest request) {
    Target returnTo = Journey.parseReturnTo(request.query(Journey.RETURN_TO));
    String location = Journey.location(returnTo == null ? null : returnTo.raw(), request);
    if (cookies.sessionOf(request).join() != null) {
      return LoginPaths.redirect(location);
    }
    View explanation =
        View.of(parts.text("noCookie.title"), parts.text("noCookie.text", request.host()));
    return parts.pages().render(400, explanation.withLink(location, parts.text("tryAgain")));
  }

  Response logout(ClientRequest request) {
    if (request.isCrossOrigin()) {
      // Otherwise a link or an image on any site could sign people out.
      return parts
          .pages()
          .render(
              200,
              View.of(
                  Page.of(parts.text("signOut.title"), parts.text("signOut.text", request.host()))
                      .withForm(parts.text("signOut"))));
    }
    for (String id : cookies.ids(request)) {
      LoginSession session = cookies.sessions().find(id).join();
      if (session != null && !session.proofs().isEmpty()) {
        String who =
            session.proofs().stream()
                .map(held -> held.proof().identity())
                .max(Comparator.comparing(Identity::kind))
                .orElseThrow()
                .name();
        cookies.sessions().end(session);
        parts.audit().record(AuditEvent.of("session.revoked").from(request).withUser(who));
      }
    }
    Response response =
        request.acceptsHtml()
            ? parts
                .pages()
                .render(
                    200,
                    View.of(
                            parts.text("signedOut.title"),
                            parts.text("signedOut.text", request.host()))
                        .withLink(LoginPaths.LOGIN, parts.text("signedOut.again")))
            : Response.text(200, "Logged out").withHeader("Cache-Control", "no-store");
    return cookies.withoutSession(response, request);
  }

  /** The root of a login host that has no site of its own. */
  Response home(ClientRequest request) {
    LoginSession session = cookies.sessionOf(request).join();
    View view =
        View.of(parts.text("notSignedIn.title"), "")
            .withLink(LoginPaths.LOGIN, parts.text("signIn.title"));
    if (cookies.isSignedIn(session, parts.signIns())) {
      view = View.of(parts.text("signedIn.title"), parts.text("signedIn.text"));
      view =
          cookies.userIn(session) == null
              ? view
              : view.withLink(LoginPaths.ACCOUNT, parts.text("account.title"));
      view = view.withLink(LoginPaths.LOGOUT, parts.text("signOut"));
    }
    return parts.pages().render(200, view);
  }
}
