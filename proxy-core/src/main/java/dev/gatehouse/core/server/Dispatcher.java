package dev.gatehouse.core.server;

import dev.gatehouse.api.LinkHandler;
import dev.gatehouse.api.Response;
import dev.gatehouse.core.exchange.Exchange;
import dev.gatehouse.core.exchange.Gateway;
import dev.gatehouse.core.exchange.Ground;
import dev.gatehouse.core.exchange.OwnResponses;
import dev.gatehouse.core.parse.ClientRequest;
import dev.gatehouse.core.site.Site;
import dev.gatehouse.core.site.SiteJwts;
import dev.gatehouse.core.site.Sites;
import dev.gatehouse.core.tls.PendingChallenges;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The way of each request to a site: find the site, then its sign-in pages or its rules. */
final class Dispatcher implements Gateway {
  private final Observer observer;
  private final Supplier<Serving> current;
  private final PendingChallenges challenges;

  Dispatcher(Observer observer, Supplier<Serving> current, PendingChallenges challenges) {
    this.challenges = challenges;
    this.observer = observer;
    this.current = current;
  }

  @Override
  public Ground ground() {
    return current.get().snapshot().ground();
  }

  @Override
  public void handle(Exchange exchange) {
    Serving serving = current.get();
    ClientRequest request = exchange.request();
    Sites sites = serving.snapshot().sites();
    Site site = sites.find(request);
    if (site != null) {
      exchange.notes().site(site.name().toString());
    }
    Response proofForCa = challenges.httpAnswer(request);
    if (proofForCa != null) {
      exchange.respond(proofForCa);
    } else if (site == null || site.kind() == Site.Kind.EXTERNAL) {
      serving.login().handleForOtherProxy(exchange);
    } else if (site.name().secure() && !request.secure() && !request.peer().tls()) {
      exchange.respond(OwnResponses.redirect(308, sites.httpsUrlOf(request)));
    } else if (serving.snapshot().tls().isMisdirected(site, request.peer())) {
      exchange.fail(421, "This site asks for a client certificate; connect to it afresh");
    } else {
      enter(exchange, site, serving);
    }
  }

  private void enter(Exchange exchange, Site site, Serving serving) {
    boolean isLoginPath = site.isLoginPath(exchange.request().path());
    if (!site.routes().enter(exchange, isLoginPath)) {
      return;
    }
    SiteJwts jwts = serving.snapshot().sites().jwts();
    LinkHandler links = linksAt(exchange.request(), site);
    if (jwts.publishesKeysAt(site, exchange.request().path())) {
      exchange.respond(jwts.keys());
    } else if (links != null) {
      exchange.respond(links.follow(exchange.request()));
    } else if (isLoginPath) {
      serving.login().handle(exchange, site.policy());
    } else {
      new Admission(exchange, site, serving, current).start();
    }
  }

  private static @Nullable LinkHandler linksAt(ClientRequest request, Site site) {
    if (!request.path().startsWith(LinkHandler.PREFIX) || !request.method().equals("GET")) {
      return null;
    }
    return site.policy().guards().stream()
        .filter(guard -> request.path().equals(LinkHandler.PREFIX + guard.name()))
        .flatMap(guard -> guard.scheme().links().stream())
        .findFirst()
        .orElse(null);
  }

  @Override
  public void finished(Exchange exchange) {
    observer.finished(exchange);
  }
}
