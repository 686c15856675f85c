package dev.gatehouse.core.access;

import dev.gatehouse.api.Response;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/** What the rules say of a request. Only {@link Allowed} lets it go on. */
public sealed interface Decision extends Outcome {
  /** The rule that decided. */
  Rule rule();

  record Allowed(Rule rule, Principal principal) implements Decision {}

  /**
   * Proof is lacking. {@code missing} holds the schemes that could still give it, and {@code
   * answer} is what one of them wants the client told.
   */
  record Challenged(Rule rule, List<Guard> missing, @Nullable Response answer) implements Decision {
    /** Those of the missing schemes that the sign-in page can offer. */
    public List<Guard> signIns() {
      return missing.stream().filter(guard -> guard.signIn() != null).toList();
    }
  }

  record Throttled(Rule rule, Duration retryAfter) implements Decision {}

  /** A {@code deny}, no matching rule, or a {@code principal} who is proven but not permitted. */
  record Denied(Rule rule, Principal principal) implements Decision {}

  /** Ask again, with the same evidence, once {@code until} completes. */
  record Waiting(Rule rule, CompletionStage<?> until) implements Decision {}
}
