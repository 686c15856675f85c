package dev.gatehouse.core.server;

import dev.gatehouse.api.Response;
import dev.gatehouse.core.access.Decision;
import dev.gatehouse.core.config.Location;
import dev.gatehouse.core.exchange.Exchange;
import dev.gatehouse.core.exchange.Notes;
import dev.gatehouse.core.exchange.Outbound;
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
  private RequestEvidence evidence;

  /** Non-null while a later look is waiting for an answer. */
  private @Nullable RequestEvidence reviewing;

  private long reviewStarted;

  Admission(Exchange exchange, Site site, Serving serving, Supplier<Serving> current) {
    this.exchange = exchange;
    this.request = exchange.request();
    this.site = site;
    this.serving = serving;
    this.current = current;
    this.evidence = new RequestEvidence(request, serving.cookies());
  }

  void decide() {
    Decision decision = site.policy().decide(request, evidence);
    note(decision);
    if (decision instanceof Decision.Allowed allowed) {
      CompletableFuture<String> jwt =
          serving.snapshot().sites().jwts().tokenFor(site, request.host(), allowed.principal());
      if (jwt == null || jwt.isDone()) {
        serve(allowed, jwt == null ? null : jwt.join());
      } else {
        exchange.await(jwt, signed -> serve(allowed, signed));
      }
    } else if (decision instanceof Decision.Waiting waiting) {
      exchange.await(waiting.until(), unused -> decide());
    } else {
      exchange.respond(Refusals.of(decision, exchange, site, serving.login()));
    }
  }

  private void serve(Decision.Allowed allowed, @Nullable String jwt) {
    Route route = site.routes().find(request);
    Outbound outbound =
        serving
            .snapshot()
            .appHeaders()
            .outbound(request, allowed.principal(), site.policy().guards());
    List<Response.Header> vouched = evidence.appHeaders();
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
        new OtherPaths(exchange, site, serving, allowed, evidence.askedNoScheme()));
  }

  private void note(Decision decision) {
    Location rule = decision.rule().location();
    if (decision instanceof Decision.Allowed allowed) {
      exchange.notes().decided(Notes.Access.ALLOWED, rule, allowed.principal().identity().name());
    } else if (decision instanceof Decision.Denied denied) {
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
      review(now, evidence.later(now.cookies()));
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
