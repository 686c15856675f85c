package dev.gatehouse.api;

import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Ends a request with an error status. Thrown from an {@link Endpoint}, it is answered as {@code
 * {"error": message}}. The client reads the message, so keep secrets out of it. Any thread that
 * answers a request may throw it. It is not logged, and has no stack trace.
 */
public final class Refusal extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final int status;
  private final String reason;
  private final @Nullable Duration retryAfter;

  public Refusal(int status, String reason) {
    this(status, reason, null);
  }

  private Refusal(int status, String reason, @Nullable Duration retryAfter) {
    super(reason, null, false, false);
    if (status < 400 || status > 599) {
      throw new IllegalArgumentException("not an error status: " + status);
    }
    this.status = status;
    this.reason = reason;
    this.retryAfter = retryAfter;
  }

  /**
   * A 429. From an {@link Endpoint} or {@link SignIn#attempt}, its answer has {@code Retry-After}.
   */
  public static Refusal tooMany(String reason, Duration retryAfter) {
    return new Refusal(429, reason, retryAfter);
  }

  public Optional<Duration> retryAfter() {
    return Optional.ofNullable(retryAfter);
  }

  public int status() {
    return status;
  }

  @Override
  public String getMessage() {
    return reason;
  }
}
