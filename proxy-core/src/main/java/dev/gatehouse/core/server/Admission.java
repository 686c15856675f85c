package dev.gatehouse.core.server;

import dev.gatehouse.api.Response;
import dev.gatehouse.core.access.Decision;
import dev.gatehouse.core.access.Outcome;
import dev.gatehouse.core.access.Principal;
import dev.gatehouse.core.access.Rule;
import dev.gatehouse.core.config.Location;
import dev.gatehouse.core.exchange.Exchange;
import dev.gatehouse.core.exchange.Notes;
import dev.gatehouse.core.exchange.Outbound;
import dev.gatehouse.core.login.LoginSession;
import dev.gatehouse.core.login.RequestEvidence;
import dev.gatehouse.core.parse.ClientRequest;
import dev.gatehouse.core.route.Route;
import dev.gatehouse.core.site.Site;
import dev.gatehouse.core.site.SiteJwts;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Takes one request through its site's rules to its route. While the exchange lasts it is judged
 * again at each sweep, under the config and the sessions of that moment, so a logout or a tightened
 * rule closes the streams that it had let in.
 */
final class Admission {
  private final Exchange exchange;
  private final ClientRequest request;
  private final Site site;
  private final Serving serving;
  private final Supplier<Serving> current;

  /** Null while all that the request has shown is its {@link #session}, if any. */
  private @Nullable RequestEvidence evidence;

  private @Nullable LoginSession session;

  /** Non-null while a later look is waiting for an answer. */
  private @Nullable RequestEvidence reviewing;

  private long reviewStarted;

  Admission(Exchange exchange, Site site, Serving serving, Supplier<Serving> current) {
    this.exchange = exchange;
    this.request = exchange.request();
    this.site = site;
    this.serving = serving;
    this.current = current;
  }

  void start() {
    List<Rule> rules = site.policy().rulesFor(request.target(), request);
    RequestEvidence borrowed = RequestEvidence.borrow(request, serving.cookies());
    Outcome outcome = site.policy().weigh(rules, request, borrowed);
    session = borrowed.knownSession();
    evidence = borrowed.giveBack() ? null : borrowed;
    if (outcome instanceof Principal admitted) {
      admit(rules.get(0), admitted);
    } else {
      follow((Decision) outcome);
    }
  }

  private RequestEvidence evidence() {
    if (evidence == null) {
      evidence = RequestEvidence.resumed(session, request, serving.cookies());
    }
    return evidence;
  }

  private void follow(Decision decision) {
    if (decision instanceof Decision.Allowed allowed) {
      admit(allowed.rule(), allowed.principal());
    } else if (decision instanceof Decision.Waiting waiting) {
      exchange.await(waiting.until(), unused -> follow(site.policy().decide(request, evidence())));
    } else {
      noteRefusal(decision);
      exchange.respond(Refusals.of(decision, exchange, site, serving.login()));
    }
  }

  private void admit(Rule rule, Principal principal) {
    exchange.notes().decided(Notes.Access.ALLOWED, rule.location(), principal.identity().name());
    CompletableFuture<String> jwt =
        serving.snapshot().sites().jwts().tokenFor(site, request.host(), principal);
    if (jwt == null || jwt.isDone()) {
      serve(rule, principal, jwt == null ? null : jwt.join());
    } else {
      exchange.await(jwt, signed -> serve(rule, principal, signed));
    }
  }

  private void serve(Rule rule, Principal principal, @Nullable String jwt) {
    Route route = site.routes().find(request);
    Outbound outbound =
        serving.snapshot().appHeaders().outbound(request, principal, site.policy().guards());
    List<Response.Header> vouched = evidence == null ? List.of() : evidence.appHeaders();
    if (!vouched.isEmpty()) {
      vouched.forEach(header -> outbound.removeHeader(header.name()));
      vouched.stream()
          .filter(header -> !header.value().isEmpty())
          .forEach(header -> outbound.headers().add(header.name(), header.value()));
    }
    if (jwt != null) {
      outbound.headers().set(SiteJwts.HEADER, jwt);
    }
    exchange.watch(this::review);
    route.serve(
        exchange,
        outbound,
        new OtherPaths(
            exchange,
            site,
            serving,
            rule,
            principal,
            evidence == null || evidence.askedNoScheme()));
  }

  private void noteRefusal(Decision decision) {
    Location rule = decision.rule().location();
    if (decision instanceof Decision.Denied denied) {
      exchange.notes().decided(Notes.Access.DENIED, rule, denied.principal().identity().name());
    } else if (decision instanceof Decision.Challenged) {
      exchange.notes().decided(Notes.Access.CHALLENGED, rule, "");
    } else if (decision instanceof Decision.Throttled) {
      exchange.notes().decided(Notes.Access.THROTTLED, rule, "");
    }
  }

  private void review() {
    if (reviewing == null) {
      reviewStarted = exchange.elapsedNanos();
      Serving now = current.get();
      review(now, evidence().later(now.cookies()));
    } else if (exchange.elapsedNanos() - reviewStarted > Exchange.AWAIT_NANOS) {
      exchange.abort();
    }
  }

  private void review(Serving now, RequestEvidence later) {
    Site found = now.snapshot().sites().find(request);
    // The rules of a site that has taken over the host, such as `*`, are about another app.
    Site siteNow =
        found != null && found.kind() == site.kind() && found.name().equals(site.name())
            ? found
            : null;
    Decision decision = siteNow == null ? null : siteNow.policy().decide(request, later);
    reviewing = null;
    if (decision instanceof Decision.Allowed) {
      evidence = later;
    } else if (decision instanceof Decision.Waiting waiting) {
      reviewing = later;
      waiting
          .until()
          .whenCompleteAsync(
              (unused, failure) ->
                  exchange.guarded(failure == null ? () -> review(now, later) : exchange::abort),
              exchange.channel().eventLoop());
    } else if (siteNow != null || exchange.status() != 0) {
      exchange.fail(403, "Access ended while this request was under way");
    }
  }
}
