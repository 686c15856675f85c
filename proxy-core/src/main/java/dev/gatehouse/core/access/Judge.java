package dev.gatehouse.core.access;

import dev.gatehouse.api.Identity;
import dev.gatehouse.api.Request;
import dev.gatehouse.api.Response;
import dev.gatehouse.api.Verdict;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Holds the evidence of a request against one rule. */
final class Judge {
  private Judge() {}

  static Decision decide(Rule rule, Request request, Evidence evidence, Principals principals) {
    return decisionOf(rule, weigh(rule, request, evidence, principals));
  }

  static Decision decisionOf(Rule rule, Outcome outcome) {
    return outcome instanceof Principal admitted
        ? new Decision.Allowed(rule, admitted)
        : (Decision) outcome;
  }

  static Outcome weigh(Rule rule, Request request, Evidence evidence, Principals principals) {
    // Neither this rule nor a later, weaker one may take a client that could be on either side.
    if (request.client() == null && rule.selector().exceptsAddresses()) {
      return new Decision.Denied(rule, Principal.NOBODY);
    }
    if (rule.mode() != Rule.Mode.DENY && rule.takesPreflight(request)) {
      return Principal.NOBODY;
    }
    return switch (rule.mode()) {
      case DENY -> new Decision.Denied(rule, Principal.NOBODY);
      case PUBLIC -> Principal.NOBODY;
      case ANY -> any(rule, evidence, principals);
      case ALL -> all(rule, evidence, principals);
    };
  }

  /**
   * The login session is asked first. So an app's own {@code Authorization} header is never taken
   * for a wrong guess, and a signed-in person is named even from an opened address.
   */
  private static Outcome any(Rule rule, Evidence evidence, Principals principals) {
    Principal admitted = null;
    Principal refused = null;
    Duration retryAfter = null;
    Response answer = null;
    int count = rule.guards().size();
    for (int i = 0; i < 2 * count && (admitted == null || i < count); i++) {
      Guard guard = rule.guards().get(i % count);
      Verdict verdict = i < count ? evidence.remembered(guard) : evidence.presented(guard);
      if (verdict instanceof Verdict.Pending pending) {
        return new Decision.Waiting(rule, pending.answer());
      }
      if (verdict instanceof Verdict.Throttled throttled) {
        retryAfter = throttled.retryAfter();
      }
      if (answer == null && verdict instanceof Verdict.Answered answered) {
        answer = answered.response();
      }
      Principal found =
          verdict instanceof Verdict.Waived ? Principal.NOBODY : proven(verdict, principals);
      if (found != null && rule.permits(found)) {
        admitted = admitted == null ? found : admitted.orMoreSpecific(found);
      } else if (found != null && (found.identity().kind() != Identity.Kind.NOBODY || count == 1)) {
        // An opened address names nobody, so its visitor may yet sign in as someone permitted.
        refused = found;
      }
    }
    if (admitted != null) {
      return admitted;
    }
    if (retryAfter != null) {
      return new Decision.Throttled(rule, retryAfter);
    }
    return refused != null
        ? new Decision.Denied(rule, refused)
        : new Decision.Challenged(rule, worthTrying(rule), answer);
  }

  /** A shared password is no use where only certain users may enter. */
  private static List<Guard> worthTrying(Rule rule) {
    if (!rule.isNarrowed()) {
      return rule.guards();
    }
    List<Guard> naming =
        rule.guards().stream().filter(guard -> guard.scheme().namesUsers()).toList();
    return naming.isEmpty() ? rule.guards() : naming;
  }

  private static Outcome all(Rule rule, Evidence evidence, Principals principals) {
    Principal principal = Principal.NOBODY;
    List<Guard> missing = new ArrayList<>(0);
    Response answer = null;
    for (Guard guard : rule.guards()) {
      Verdict verdict = evidence.remembered(guard);
      if (!(verdict instanceof Verdict.Pending) && proven(verdict, principals) == null) {
        verdict = evidence.presented(guard);
      }
      if (verdict instanceof Verdict.Pending pending) {
        return new Decision.Waiting(rule, pending.answer());
      }
      if (verdict instanceof Verdict.Throttled throttled) {
        return new Decision.Throttled(rule, throttled.retryAfter());
      }
      Principal found = proven(verdict, principals);
      if (found == null) {
        if (missing.isEmpty() && verdict instanceof Verdict.Answered answered) {
          answer = answered.response();
        }
        missing.add(guard);
      } else if (found.isAnotherUserThan(principal)) {
        return new Decision.Denied(rule, principal);
      } else {
        principal = principal.orMoreSpecific(found);
      }
    }
    if (!missing.isEmpty()) {
      return new Decision.Challenged(rule, missing, answer);
    }
    return rule.permits(principal) ? principal : new Decision.Denied(rule, principal);
  }

  private static @Nullable Principal proven(Verdict verdict, Principals principals) {
    return verdict instanceof Verdict.Proven proven ? principals.of(proven.proof()) : null;
  }
}
