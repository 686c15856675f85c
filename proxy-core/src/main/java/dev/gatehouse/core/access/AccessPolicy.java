package dev.gatehouse.core.access;

import static java.util.Objects.requireNonNull;

import dev.gatehouse.api.Identity;
import dev.gatehouse.api.Proof;
import dev.gatehouse.api.SiteView;
import dev.gatehouse.api.User;
import dev.gatehouse.core.parse.ClientRequest;
import dev.gatehouse.core.parse.Target;
import dev.gatehouse.core.runtime.WorkerPool;
import java.util.List;

/** One site's rules. Serving, the sign-in page and {@code explain} all ask it. */
public final class AccessPolicy {
  private final List<Rule> rules;
  private final List<Guard> guards;
  private final RuleTrees trees;
  private final Principals principals;
  private final boolean stated;

  AccessPolicy(List<Rule> rules, RuleTrees trees, Principals principals) {
    this(rules, trees, principals, true);
  }

  AccessPolicy(List<Rule> rules, RuleTrees trees, Principals principals, boolean stated) {
    this.stated = stated;
    this.rules = List.copyOf(rules);
    this.guards = rules.stream().flatMap(rule -> rule.guards().stream()).distinct().toList();
    this.trees = trees;
    this.principals = principals;
  }

  public List<Rule> rules() {
    return rules;
  }

  /** Each scheme that a rule names. */
  public List<Guard> guards() {
    return guards;
  }

  public List<Guard> signIns() {
    return guards.stream().filter(guard -> guard.signIn() != null).toList();
  }

  /** False for a site that has no {@code access}, since its handler guards itself. */
  public boolean isStated() {
    return stated;
  }

  public boolean testsMethod() {
    return rules.stream()
        .anyMatch(rule -> rule.selector().anywhere(each -> !each.methods().isEmpty()));
  }

  public boolean testsHost() {
    return rules.stream()
        .anyMatch(rule -> rule.selector().anywhere(each -> !each.hosts().isEmpty()));
  }

  public boolean testsPath() {
    return rules.stream()
        .anyMatch(
            rule ->
                rule.selector()
                    .anywhere(each -> !each.paths().equals(Selector.EVERYTHING.paths())));
  }

  private static List<String> patternsOf(Rule rule) {
    List<PathPattern> paths = rule.selector().paths();
    return paths.equals(Selector.EVERYTHING.paths())
        ? List.of()
        : paths.stream().map(PathPattern::toString).toList();
  }

  public List<SiteView.Rule> view() {
    return rules.stream()
        .filter(rule -> stated)
        .map(
            rule ->
                new SiteView.Rule(
                    patternsOf(rule),
                    rule.selector().methods(),
                    List.copyOf(rule.selector().from()),
                    rule.selector().hasFurtherConditions(),
                    SiteView.Mode.valueOf(rule.mode().name()),
                    rule.guards().stream().map(Guard::name).toList(),
                    rule.users(),
                    rule.groups()))
        .toList();
  }

  /** Whether some rule that names the scheme admits this user. */
  public boolean admits(User user, String scheme) {
    Principal principal = principals.of(new Proof(Identity.user(user.name()), ""));
    return principal != null
        && rules.stream()
            .anyMatch(
                rule ->
                    rule.guards().stream().anyMatch(guard -> guard.name().equals(scheme))
                        && rule.permits(principal));
  }

  /**
   * As {@link #decide}, for a worker: it waits for slow schemes, and throws if they take too long.
   */
  public Decision decideAndWait(ClientRequest request, Evidence evidence) {
    Decision decision = decide(request, evidence);
    while (decision instanceof Decision.Waiting waiting) {
      WorkerPool.await(waiting.until());
      decision = decide(request, evidence);
    }
    return decision;
  }

  /** The strictest decision over all readings of the path. What a scheme throws is thrown on. */
  public Decision decide(ClientRequest request, Evidence evidence) {
    List<Rule> matched = rulesFor(request.target(), request);
    return Judge.decisionOf(matched.get(0), weigh(matched, request, evidence));
  }

  /** As {@link #decide}, given what {@link #rulesFor} found for this request. */
  public Outcome weigh(List<Rule> matched, ClientRequest request, Evidence evidence) {
    if (matched.size() == 1) {
      return Judge.weigh(matched.get(0), request, evidence, principals);
    }
    for (Rule rule : matched) {
      if (rule.mode() == Rule.Mode.DENY) {
        return new Decision.Denied(rule, Principal.NOBODY);
      }
    }
    Decision strictest = null;
    for (Rule rule : matched) {
      Decision decision = Judge.decide(rule, request, evidence, principals);
      if (decision instanceof Decision.Waiting) {
        return decision;
      }
      strictest = strictest == null ? decision : stricter(strictest, decision);
    }
    return requireNonNull(strictest);
  }

  /** The rule that each reading of {@code target} falls under, without repeats. */
  public List<Rule> rulesFor(Target target, ClientRequest request) {
    RuleTree<Rule> tree = trees.of(this);
    List<String> readings = target.readings();
    if (readings.size() == 1) {
      return tree.find(readings.get(0), request);
    }
    return readings.stream().flatMap(path -> tree.find(path, request).stream()).distinct().toList();
  }

  private static Decision stricter(Decision one, Decision other) {
    if (one instanceof Decision.Allowed first && other instanceof Decision.Allowed second) {
      // The app is told of one person, who must be the one that every reading admitted.
      if (first.principal().isAnotherUserThan(second.principal())) {
        return new Decision.Denied(second.rule(), first.principal());
      }
      Principal named = first.principal().orMoreSpecific(second.principal());
      return named.equals(first.principal()) ? first : second;
    }
    return severity(other) > severity(one) ? other : one;
  }

  private static int severity(Decision decision) {
    if (decision instanceof Decision.Allowed) {
      return 0;
    }
    if (decision instanceof Decision.Challenged) {
      return 1;
    }
    return decision instanceof Decision.Throttled ? 2 : 3;
  }
}
