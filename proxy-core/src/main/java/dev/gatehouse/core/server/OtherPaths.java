package dev.gatehouse.core.server;

import dev.gatehouse.api.Identity;
import dev.gatehouse.api.Refusal;
import dev.gatehouse.core.access.Decision;
import dev.gatehouse.core.access.Principal;
import dev.gatehouse.core.access.Rule;
import dev.gatehouse.core.exchange.Exchange;
import dev.gatehouse.core.files.PathGuard;
import dev.gatehouse.core.login.RequestEvidence;
import dev.gatehouse.core.parse.ClientRequest;
import dev.gatehouse.core.parse.Target;
import dev.gatehouse.core.site.Site;
import java.util.List;

/**
 * Judges an admitted request again, as if it had asked for another path of the same file.
 *
 * @param byLoginAlone whether no scheme looked at the request. One that did may have let it in for
 *     that path only, as a share link or an outside service does.
 */
record OtherPaths(
    Exchange exchange,
    Site site,
    Serving serving,
    Rule admitting,
    Principal admitted,
    boolean byLoginAlone)
    implements PathGuard {

  @Override
  public boolean isPublic(String rawPath) {
    return rulesFor(rawPath).stream()
        .allMatch(
            rule ->
                rule.mode() == Rule.Mode.PUBLIC
                    && rule.selector().from().isEmpty()
                    && !rule.selector().hasFurtherConditions());
  }

  @Override
  public void admit(String rawPath, Runnable next) {
    boolean named = admitted.identity().kind() != Identity.Kind.NOBODY;
    if (named && byLoginAlone && rulesFor(rawPath).equals(List.of(admitting))) {
      next.run();
      return;
    }
    ClientRequest sent = exchange.request();
    String query = sent.target().query();
    // The host that was judged may have come in the request line, and differ from the header.
    String url = "http://" + sent.hostHeader() + rawPath;
    ClientRequest other =
        new ClientRequest(
            sent.method(),
            query == null ? url : url + "?" + query,
            sent.headers(),
            sent.peer(),
            exchange.ground().trustedProxies());
    decide(other, new RequestEvidence(other, serving.cookies()), next);
  }

  private void decide(ClientRequest other, RequestEvidence evidence, Runnable next) {
    Decision decision = site.policy().decide(other, evidence);
    if (decision instanceof Decision.Allowed) {
      next.run();
    } else if (decision instanceof Decision.Waiting waiting) {
      exchange.await(waiting.until(), unused -> decide(other, evidence, next));
    } else {
      exchange.respond(Refusals.of(decision, exchange, site, serving.login()));
    }
  }

  @Override
  public void admitIndex(String rawPath, Runnable next) {
    List<Rule> rules = site.policy().rules();
    List<Rule> earlier = rules.subList(0, rules.indexOf(admitting));
    if (rulesFor(rawPath).stream().anyMatch(earlier::contains)) {
      admit(rawPath, next);
    } else {
      next.run();
    }
  }

  @Override
  public boolean denies(String rawPath) {
    try {
      return rulesFor(rawPath).stream().anyMatch(rule -> rule.mode() == Rule.Mode.DENY);
    } catch (Refusal unreachable) {
      return true;
    }
  }

  private List<Rule> rulesFor(String rawPath) {
    return site.policy().rulesFor(Target.parse(rawPath), exchange.request());
  }
}
