package dev.gatehouse.core.login;

import dev.gatehouse.api.AuditEvent;
import dev.gatehouse.api.Identity;
import dev.gatehouse.api.Page;
import dev.gatehouse.api.Part;
import dev.gatehouse.api.Proof;
import dev.gatehouse.api.Refusal;
import dev.gatehouse.api.Response;
import dev.gatehouse.api.SignIn;
import dev.gatehouse.core.access.AccessPolicy;
import dev.gatehouse.core.access.Guard;
import dev.gatehouse.core.pages.View;
import dev.gatehouse.core.parse.Authority;
import dev.gatehouse.core.parse.ClientRequest;
import dev.gatehouse.core.parse.HeaderLists;
import dev.gatehouse.core.parse.Target;
import dev.gatehouse.core.runtime.JsonCodec;
import dev.gatehouse.core.users.KnownClients;
import io.netty.handler.codec.http.HttpHeaderNames;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The sign-in page, and the way on from it. All of it blocks. */
record SignInFlow(LoginParts parts, Journeys journeys, Offers offers) {
  private SessionCookies cookies() {
    return parts.cookies();
  }

  PageVisit visit(Guard guard, ClientRequest request, Map<String, String> form, Journey journey) {
    return new PageVisit(this, guard, request, form, journey, cookies().sessionOf(request).join());
  }

  /** Whether this request's site leaves the scheme to the login host. */
  boolean belongsOnLoginHost(Guard guard, ClientRequest request) {
    Destinations destinations = parts.destinations();
    return destinations.loginOriginFor(request).isPresent()
        && destinations.loginHost().filter(LoginParts.signInOf(guard)::worksOn).isPresent();
  }

  /**
   * {@code GET /_login}. With {@code scheme} in the query it asks for that proof, even if it is
   * held.
   */
  Response show(ClientRequest request, AccessPolicy here) {
    Journey journey = journeys.of(request, Map.of(), here);
    List<Guard> asked =
        offers.allowed(journey).stream()
            .filter(guard -> guard.name().equals(request.query(PageVisit.SCHEME)))
            .toList();
    Optional<String> loginOrigin = parts.destinations().loginOriginFor(request);
    if (loginOrigin.isPresent()
        && !journey.isCallback()
        && asked.stream().allMatch(guard -> belongsOnLoginHost(guard, request))) {
      Journey back = new Journey(journey.destination(), true, journey.returnTo());
      return LoginPaths.redirect(
          Journey.url(loginOrigin.get() + LoginPaths.LOGIN, back.parameters()));
    }
    LoginSession session = cookies().sessionOf(request).join();
    Authority target = journey.destination().authority();
    LoginSession usable = session != null && session.opens(target.host()) ? session : null;
    boolean mayAsk =
        cookies().userIn(usable) != null
            || asked.stream().noneMatch(guard -> LoginParts.signInOf(guard).needsUser());
    List<Guard> needed =
        asked.isEmpty() || !mayAsk ? offers.stillNeeded(journey, session, request) : asked;
    if (needed.isEmpty()) {
      if (usable == null || (journey.endsOnAccountPage() && cookies().userIn(usable) == null)) {
        throw new Refusal(404, "No way to sign in is set up here");
      }
      return journey.isCallback()
          ? cookies()
              .withoutCallback(LoginPaths.redirect(exchangeUrl(journey, usable, request)), request)
          : LoginPaths.redirect(Journey.location(journey.rawReturnTo(), request));
    }
    if (needed.size() == 1 && runsOnSite(needed.get(0), journey, request)) {
      return LoginPaths.redirect(urlOnSite(needed.get(0), journey, usable, request));
    }
    Response form =
        page(
            new PageVisit(this, needed.get(0), request, Map.of(), journey, session),
            needed,
            200,
            "");
    return journey.returnTo() == null && !target.host().equals(request.host())
        ? cookies().withCallback(form, target, request)
        : form;
  }

  private static boolean runsOnSite(Guard guard, Journey journey, ClientRequest request) {
    SignIn signIn = LoginParts.signInOf(guard);
    return !signIn.worksOn(request.host())
        && signIn.worksOn(journey.destination().authority().host());
  }

  /** The site's own sign-in page, by way of a ticket if there are proofs to take along. */
  private String urlOnSite(
      Guard guard, Journey journey, @Nullable LoginSession session, ClientRequest request) {
    Destination to = journey.destination();
    String local = urlAsking(guard, new Journey(to, false, journey.returnTo()));
    return session == null
        ? to.authority().origin(to.secure()) + local
        : exchangeUrl(new Journey(to, true, Target.parse(local)), session, request);
  }

  static String urlAsking(Guard guard, Journey journey) {
    Map<String, String> parameters = journey.parameters();
    parameters.put(PageVisit.SCHEME, guard.name());
    return Journey.url(LoginPaths.LOGIN, parameters);
  }

  /** The page again, after a form of the visit's scheme was posted. */
  Response pageAfter(PageVisit visit, int status, String error) {
    List<Guard> needed = offers.stillNeeded(visit.journey(), visit.session(), visit.request());
    return page(
        visit, needed.contains(visit.guard()) ? needed : List.of(visit.guard()), status, error);
  }

  private Response page(PageVisit visit, List<Guard> offered, int status, String error) {
    Journey journey = visit.journey();
    List<Part> drawn = new ArrayList<>();
    for (Guard guard : offered) {
      if (offered.size() > 1) {
        drawn.add(new Part.Heading(LoginParts.titleOf(guard, offered)));
      }
      SignIn signIn = LoginParts.signInOf(guard);
      PageVisit own = guard.equals(visit.guard()) ? visit : visit.seenBy(guard);
      if (signIn.worksOn(visit.request().host())) {
        drawn.addAll(own.addressed(signIn.form(own)));
      } else if (runsOnSite(guard, journey, visit.request())) {
        drawn.add(new Part.Link(urlAsking(guard, journey), parts.text("continue")));
      } else {
        drawn.add(new Part.Text(parts.text("signIn.elsewhere")));
      }
    }
    String host = journey.destination().authority().host();
    return parts
        .pages()
        .render(
            status,
            View.of(
                new Page(
                    parts.text("signIn.title"), parts.text("signIn.text", host), error, drawn)));
  }

  Response succeed(Map<String, Proof> proofs, PageVisit visit) {
    ClientRequest request = visit.request();
    Journey journey = visit.journey();
    List<LoginSession.Held> held =
        proofs.entrySet().stream()
            .map(proven -> cookies().hold(proven.getKey(), proven.getValue()))
            .toList();
    // Each one is stored, so even a right password must not be free to repeat.
    if (parts.successes().spend(request.clientKey()).isPresent()) {
      throw new Refusal(429, "Too many sign-ins from your address. Try again later");
    }
    LoginSession previous = visit.session();
    // A child opens one host, and adding to it must not yield a ticket for another.
    boolean extendable =
        previous != null && previous.opens(journey.destination().authority().host());
    LoginSessions.Issued issued =
        cookies().sessions().signIn(extendable ? previous : null, held, Device.of(request));
    proofs.forEach(
        (scheme, proof) -> {
          parts
              .audit()
              .record(
                  AuditEvent.of("auth.success")
                      .from(request)
                      .withUser(proof.identity().name())
                      .with("scheme", scheme)
                      .with("site", journey.destination().authority().host()));
          parts.listener().signedIn(scheme, proof, request);
        });
    // A page's script cannot read the cookie, and must not get at its earlier proofs this way.
    boolean secretive = request.isFromPage() && issued.session().proofs().size() > held.size();
    Response response = onwards(issued, journey, request, secretive);
    response = cookies().withSession(response, issued.id(), issued.session(), request);
    return remembering(proofs.values(), request, cookies().withoutCallback(response, request));
  }

  /** From now on, strangers' wrong guesses do not count against this client. */
  private Response remembering(Collection<Proof> proofs, ClientRequest request, Response response) {
    KnownClients known = parts.users().knownClients();
    for (Proof proof : proofs) {
      if (proof.identity().kind() == Identity.Kind.USER) {
        String name = proof.identity().name();
        known.rememberAddress(name, request);
        return request.acceptsHtml() || request.isFromPage()
            ? known.rememberBrowser(name, request, LoginPaths.LOGIN, response)
            : response;
      }
    }
    return response;
  }

  /** If {@code secretive}, the body holds neither the session id nor a ticket. */
  private Response onwards(
      LoginSessions.Issued issued, Journey journey, ClientRequest request, boolean secretive) {
    boolean browser = request.acceptsHtml();
    if (browser
        && journey.returnTo() != null
        && !offers.stillNeeded(journey, issued.session(), request).isEmpty()) {
      return LoginPaths.redirect(
          LoginPaths.viaCookieCheck(Journey.url(LoginPaths.LOGIN, journey.parameters())));
    }
    if (journey.isCallback()) {
      if (!acceptsJson(request)) {
        return LoginPaths.redirect(exchangeUrl(journey, issued.session(), request));
      }
      return success(
          Map.of(
              "redirect",
              secretive
                  ? Journey.url(LoginPaths.LOGIN, journey.parameters())
                  : exchangeUrl(journey, issued.session(), request)));
    }
    if (journey.returnTo() != null && (browser || !acceptsJson(request))) {
      return LoginPaths.redirect(LoginPaths.viaCookieCheck(journey.returnTo().raw()));
    }
    return browser
        ? parts
            .pages()
            .render(
                200,
                View.of(parts.text("signedIn.title"), "")
                    .withLink("/", parts.text("continue"))
                    .refreshingTo("/"))
        : success(secretive ? Map.of() : Map.of("session_id", issued.id()));
  }

  private static boolean acceptsJson(ClientRequest request) {
    return HeaderLists.accepted(request.headers(), HttpHeaderNames.ACCEPT)
        .contains("application/json");
  }

  private String exchangeUrl(Journey journey, LoginSession session, ClientRequest request) {
    Destination to = journey.destination();
    Authority target = to.authority().canonical(to.secure());
    // Browsers are sent back to the issuer, and under a `*` site anyone can name its host.
    String issuer =
        parts.destinations().callback(request.authority(), request).isPresent()
            ? request.authority().origin(request.secure())
            : "";
    Tickets.Ticket ticket =
        new Tickets.Ticket(
            session, target, to.secure(), issuer, Tickets.Stage.NEW, "", journey.rawReturnTo());
    return parts.tickets().url(ticket.targetOrigin(), ticket);
  }

  private static Response success(Map<String, String> members) {
    Map<String, Object> body = new LinkedHashMap<>();
    body.put("success", true);
    body.put("message", "Login successful");
    body.putAll(members);
    return JsonCodec.INSTANCE.response(200, body).withHeader("Cache-Control", "no-store");
  }
}
