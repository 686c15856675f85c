package dev.gatehouse.core.users;

import dev.gatehouse.api.Budget;
import dev.gatehouse.api.Familiarity;
import dev.gatehouse.api.Refusal;
import dev.gatehouse.api.Request;
import dev.gatehouse.api.Secrets;
import dev.gatehouse.api.Unavailable;
import dev.gatehouse.core.config.ConfigNode;
import dev.gatehouse.core.pages.Messages;
import dev.gatehouse.core.runtime.Budgets;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * Limits the wrong passwords for one name, from however many addresses. Each {@link Familiarity}
 * has its own budget, so strangers can shut out only other strangers.
 *
 * <p>It counts by the name as typed, and not by the user behind it. Otherwise a limit reached under
 * a name and met under an e-mail address would show that both exist.
 */
public final class UserGuesses {
  /** It takes this many addresses to use up a budget. */
  private static final int SHARES = 4;

  /** While Redis is down, each node counts alone, so that passwords in headers go on working. */
  private record Limit(Budget shared, Budget own) {
    Limit(Budgets budgets, String name, int count, Duration window) {
      this(budgets.get(name, count, window), budgets.local(name, count, window));
    }

    Optional<Duration> spend(String key) {
      try {
        return shared.spend(key);
      } catch (Unavailable down) {
        return own.spend(key);
      }
    }

    void refund(String key) {
      shared.refund(key);
    }
  }

  private final Limit byName;
  private final Limit byNameAndAddress;
  private final KnownClients known;
  private final Messages messages;

  /** Reads {@code login.user_guesses}. */
  public UserGuesses(ConfigNode limit, KnownClients known, Budgets budgets, Messages messages) {
    int count = (int) limit.get("count").integer(60, 1, 10_000);
    Duration window = limit.get("window").duration(Duration.ofHours(1));
    this.byName = new Limit(budgets, "user-guesses", count, window);
    this.byNameAndAddress =
        new Limit(budgets, "user-guess-shares", (count + SHARES - 1) / SHARES, window);
    this.known = known;
    this.messages = messages;
  }

  /** Blocks. A guess whose check throws counts as wrong. */
  public <T> Optional<T> judge(String name, Request request, Supplier<Optional<T>> check) {
    String key = known.familiarity(name, request) + " " + Secrets.sha256Hex(Profile.fold(name));
    String share = key + " " + request.clientKey();
    Optional<Duration> wait = byNameAndAddress.spend(share);
    if (wait.isPresent()) {
      throw tooMany(wait.get());
    }
    wait = byName.spend(key);
    if (wait.isPresent()) {
      byNameAndAddress.refund(share);
      throw tooMany(wait.get());
    }
    Optional<T> right = check.get();
    if (right.isPresent()) {
      byNameAndAddress.refund(share);
      byName.refund(key);
      known.rememberAddress(name, request);
    }
    return right;
  }

  private Refusal tooMany(Duration wait) {
    return Refusal.tooMany(messages.get("signIn.tooMany", Budget.seconds(wait)), wait);
  }
}
