package dev.gatehouse.core.login;

import dev.gatehouse.api.AuditEvent;
import dev.gatehouse.api.Budget;
import dev.gatehouse.api.Identity;
import dev.gatehouse.api.Proof;
import dev.gatehouse.api.Refusal;
import dev.gatehouse.api.Response;
import dev.gatehouse.api.SignIn;
import dev.gatehouse.api.User;
import dev.gatehouse.core.access.AccessPolicy;
import dev.gatehouse.core.access.Guard;
import dev.gatehouse.core.parse.ClientRequest;
import dev.gatehouse.core.runtime.Workers;
import java.time.Duration;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** {@code POST /_login}: finds the schemes that a form is for, and limits and judges the guess. */
record Attempts(LoginParts parts, SignInFlow flow) {
  /** {@code refusal} is the first scheme's own, if it gave one. */
  private record Judged(PageVisit visit, Map<String, Proof> proofs, @Nullable Refusal refusal) {}

  /** The guess limit comes first, so that a flood never reaches the hash pool. */
  CompletionStage<Response> submit(
      ClientRequest request, Map<String, String> form, AccessPolicy here) {
    Journey journey = flow.journeys().of(request, form, here);
    List<Guard> allowed = flow.offers().allowed(journey);
    if (allowed.isEmpty()) {
      throw new Refusal(404, "No way to sign in is set up here");
    }
    String named = form.getOrDefault(PageVisit.SCHEME, "");
    List<Guard> fitting =
        allowed.stream()
            .filter(guard -> named.isEmpty() || guard.name().equals(named))
            .filter(guard -> LoginParts.signInOf(guard).worksOn(request.host()))
            .filter(guard -> LoginParts.signInOf(guard).guessIn(form).isPresent())
            .toList();
    Guard first =
        Stream.of(
                fitting.stream(),
                allowed.stream().filter(guard -> guard.name().equals(named)),
                allowed.stream())
            .flatMap(guards -> guards)
            .findFirst()
            .orElseThrow();
    Workers workers = parts.workers();
    if (fitting.isEmpty()) {
      return workers.run(() -> refuse(flow.visit(first, request, form, journey), wrong(form)));
    }
    Supplier<PageVisit> visit = () -> flow.visit(first, request, form, journey);
    // On a worker, where the count of all nodes is exact.
    return workers
        .run(
            () ->
                parts.guesses().spend(request.clientKey()).map(wait -> tooMany(visit.get(), wait)))
        .thenCompose(
            refused ->
                refused.isPresent()
                    ? CompletableFuture.completedFuture(refused.get())
                    : attempt(fitting, visit, request, form));
  }

  private Response tooMany(PageVisit visit, Duration wait) {
    parts.audit().record(AuditEvent.refusal("auth.throttled").from(visit.request()));
    String text = parts.text("signIn.tooMany", Budget.seconds(wait));
    return refuse(visit, Refusal.tooMany(text, wait));
  }

  private CompletionStage<Response> attempt(
      List<Guard> fitting,
      Supplier<PageVisit> visit,
      ClientRequest request,
      Map<String, String> form) {
    Workers workers = parts.workers();
    Callable<Judged> judging = () -> judge(fitting, visit.get());
    boolean hashes = fitting.stream().anyMatch(guard -> LoginParts.signInOf(guard).hashes());
    return (hashes ? workers.hash(judging) : workers.callOut(judging))
        .whenComplete(
            (judged, failure) -> {
              if (failure instanceof RejectedExecutionException
                  || (failure == null && heldNoWrongGuess(judged, fitting, form))) {
                parts.guesses().refund(request.clientKey());
              }
            })
        .thenCompose(judged -> workers.run(() -> answer(judged)));
  }

  private Judged judge(List<Guard> guards, PageVisit first) throws Exception {
    Map<String, Proof> proofs = new LinkedHashMap<>();
    Refusal refusal = null;
    for (Guard guard : guards) {
      PageVisit visit =
          new PageVisit(
              flow, guard, first.request(), first.form(), first.journey(), first.session());
      SignIn signIn = LoginParts.signInOf(guard);
      try {
        Optional<Proof> proof =
            signIn.needsUser() && visit.user().isEmpty() ? Optional.empty() : signIn.attempt(visit);
        proof
            .filter(found -> isSamePerson(found, proofs.values()))
            .ifPresent(found -> proofs.put(guard.name(), found));
      } catch (Refusal own) {
        refusal = refusal == null ? own : refusal;
      }
    }
    return new Judged(first, proofs, refusal);
  }

  private static boolean isSamePerson(Proof proof, Collection<Proof> others) {
    Identity identity = proof.identity();
    return !identity.isPerson()
        || others.stream()
            .map(Proof::identity)
            .filter(Identity::isPerson)
            .allMatch(identity::equals);
  }

  /** A right password beside a wrong code must not make that code's guess free. */
  private static boolean heldNoWrongGuess(
      Judged judged, List<Guard> tried, Map<String, String> form) {
    Function<Guard, Optional<String>> guess = guard -> LoginParts.signInOf(guard).guessIn(form);
    Set<Optional<String>> right =
        tried.stream()
            .filter(guard -> judged.proofs().containsKey(guard.name()))
            .map(guess)
            .collect(Collectors.toSet());
    return tried.stream().map(guess).allMatch(right::contains);
  }

  private Response answer(Judged judged) {
    PageVisit visit = judged.visit();
    Refusal refusal = judged.refusal() == null ? wrong(visit.form()) : judged.refusal();
    if (!judged.proofs().isEmpty()) {
      try {
        return flow.succeed(judged.proofs(), visit);
      } catch (Refusal notActive) {
        refusal = notActive;
      }
    }
    // People type passwords into the wrong field, so only a real user's name is kept.
    User user =
        Stream.of("username", "mail")
            .flatMap(field -> parts.users().findAny(visit.field(field).strip()).stream())
            .findFirst()
            .or(visit::user)
            .orElse(null);
    parts
        .audit()
        .record(
            AuditEvent.refusal(refusal.retryAfter().isPresent() ? "auth.throttled" : "auth.failure")
                .from(visit.request())
                .withUser(user == null ? null : user.name())
                .with("scheme", visit.guard().name())
                .with("status", refusal.status()));
    return refuse(visit, refusal);
  }

  private static Refusal wrong(Map<String, String> form) {
    if (!form.containsKey("password") && !form.isEmpty()) {
      return new Refusal(401, "The sign-in failed");
    }
    return new Refusal(
        401, form.containsKey("username") ? "Invalid username or password" : "Invalid password");
  }

  Response refuse(PageVisit visit, Refusal refusal) {
    Response response =
        visit.isBrowser()
            ? visit.signInPage(refusal.status(), refusal.getMessage())
            : parts
                .pages()
                .error(refusal.status(), refusal.getMessage(), visit.request().headers());
    return refusal.status() == 401
        ? response.withHeader("WWW-Authenticate", LoginPaths.challenge(visit.request()))
        : refusal.retryAfter().map(response::withRetryAfter).orElse(response);
  }
}
