package dev.gatehouse.plugins.password;

import com.github.benmanes.caffeine.cache.AsyncCache;
import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.gatehouse.api.AuditEvent;
import dev.gatehouse.api.Budget;
import dev.gatehouse.api.Concealer;
import dev.gatehouse.api.PluginContext;
import dev.gatehouse.api.Proof;
import dev.gatehouse.api.Refusal;
import dev.gatehouse.api.Request;
import dev.gatehouse.api.Secrets;
import dev.gatehouse.api.Verdict;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;

/** Judges the passwords that come in headers, where a client sends the same one again and again. */
final class GuessJudge {
  private static final int MAX_REMEMBERED = 10_000;

  private final Passwords passwords;
  private final boolean slow;
  private final PluginContext context;
  private final Budget guesses;
  private final byte[] key = Secrets.randomBytes(32);

  /**
   * Right guesses, and those still being hashed, by keyed hash. A wrong one completes with null,
   * which drops it, so a stranger cannot fill this.
   */
  private final AsyncCache<String, Proof> verified =
      Caffeine.newBuilder().maximumSize(MAX_REMEMBERED).executor(Runnable::run).buildAsync();

  /** Which clients have shown which right guesses. */
  private final Cache<String, Boolean> shownBy =
      Caffeine.newBuilder().maximumSize(MAX_REMEMBERED).executor(Runnable::run).build();

  GuessJudge(Passwords passwords, PluginContext context) {
    this.passwords = passwords;
    this.slow = passwords.isSlow();
    this.context = context;
    this.guesses = context.passwordGuesses();
  }

  Verdict judge(Guess guess, Request request) {
    String client = request.clientKey();
    // Even a remembered password waits: answering it would let the guessing go on unlimited.
    Optional<Duration> wait = guesses.exhausted(client);
    if (wait.isPresent()) {
      return Verdict.throttled(wait.get());
    }
    String id = idOf(guess, client);
    if (!slow) {
      Proof proof = passwords.verify(guess).orElse(null);
      if (proof == null) {
        guesses.spend(client);
      }
      return verdict(proof, id, request);
    }
    CompletableFuture<Proof> known = verified.getIfPresent(id);
    if (known == null) {
      // Spent before the hash is queued, so that parallel guesses cannot outrun the limit.
      wait = guesses.spend(client);
      if (wait.isPresent()) {
        return Verdict.throttled(wait.get());
      }
      known = hash(guess, id, request);
    }
    return known.isDone() && !known.isCompletedExceptionally()
        ? verdict(known.join(), id, request)
        : Verdict.pending(
            known
                .thenApply(proof -> verdict(proof, id, request))
                .exceptionally(GuessJudge::throttled));
  }

  /** Checks a guess, under the limit by name if it has one. <em>Worker.</em> */
  Optional<Proof> verify(Guess guess, Request request) {
    return passwords.needsUsername()
        ? context.guessFor(guess.username().strip(), request, () -> passwords.verify(guess))
        : passwords.verify(guess);
  }

  private static Optional<Duration> waitIn(Throwable failure) {
    Throwable cause = failure instanceof CompletionException ? failure.getCause() : failure;
    return cause instanceof Refusal refusal ? refusal.retryAfter() : Optional.empty();
  }

  private static Verdict throttled(Throwable failure) {
    return Verdict.throttled(
        waitIn(failure)
            .orElseThrow(
                () ->
                    failure instanceof CompletionException own
                        ? own
                        : new CompletionException(failure)));
  }

  private CompletableFuture<Proof> hash(Guess guess, String id, Request request) {
    CompletableFuture<Proof> hashing =
        context.offloadHash(() -> verify(guess, request).orElse(null)).toCompletableFuture();
    // The cache would log each failure with a stack trace, and a full pool is not news.
    CompletableFuture<Proof> cached = hashing.exceptionally(failure -> null);
    verified.put(id, cached);
    // After the cache's copy, so that the client's next request finds it complete.
    return cached
        .thenCompose(unused -> hashing)
        .whenComplete(
            (proof, failure) -> {
              if (proof != null || (failure != null && waitIn(failure).isEmpty())) {
                guesses.refund(request.clientKey());
              }
            });
  }

  private Verdict verdict(@Nullable Proof proof, String id, Request request) {
    if (proof == null || !passwords.honours(proof)) {
      verified.synchronous().invalidate(id);
      context
          .audit()
          .record(AuditEvent.refusal("auth.failure").from(request).with("scheme", context.name()));
      return Verdict.unproven();
    }
    shownBy.asMap().putIfAbsent(request.clientKey() + " " + id, true);
    return new Verdict.Proven(proof);
  }

  /** Basic credentials that are not ours are the app's, and stay. */
  void concealBasic(Request request, Concealer concealer) {
    if (Guess.inBasic(request)
        .filter(guess -> isKnownRight(guess, request.clientKey()))
        .isPresent()) {
      concealer.removeHeader("Authorization");
    }
  }

  /**
   * Only for the client that showed it, or this would tell anyone, for free, if a guess is right.
   */
  private boolean isKnownRight(Guess guess, String client) {
    return shownBy.getIfPresent(client + " " + idOf(guess, client)) != null;
  }

  /**
   * A name's password is remembered for one client, or others could guess past the name's limit.
   */
  private String idOf(Guess guess, String client) {
    return Secrets.hmacHex(
        key,
        passwords.needsUsername()
            ? client + " " + guess.username() + ":" + guess.password()
            : ":" + guess.password());
  }
}
