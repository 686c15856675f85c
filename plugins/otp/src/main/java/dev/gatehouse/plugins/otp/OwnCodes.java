package dev.gatehouse.plugins.otp;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.gatehouse.api.Budget;
import dev.gatehouse.api.Familiarity;
import dev.gatehouse.api.OneTimeValues;
import dev.gatehouse.api.PluginContext;
import dev.gatehouse.api.Request;
import dev.gatehouse.api.Secrets;
import dev.gatehouse.api.Setting;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/**
 * Codes with no other service. A code is kept as a hash under its challenge id, which only the
 * caller holds, so what is stored does not give away even a six-digit code.
 */
final class OwnCodes implements Codes {
  private static final SecureRandom RANDOM = new SecureRandom();

  private final Map<Medium, Courier> couriers;
  private final boolean debug;
  private final PluginContext context;
  private final int digits;
  private final Duration expiry;
  private final Duration cooldown;
  private final OneTimeValues challenges;
  private final OneTimeValues replies;
  private final OneTimeValues lockedPeople;
  private final Budget attempts;
  private final Budget dailyGuesses;
  private final Budget resends;
  private final Budget perUser;
  private final Budget perDestination;
  private final Budget perClient;

  private record Charge(Budget budget, String key) {}

  OwnCodes(Setting limits, Map<Medium, Courier> couriers, boolean debug, PluginContext context) {
    this.couriers = couriers;
    this.debug = debug;
    this.context = context;
    digits = (int) limits.get("digits").integer(6, 6, 9);
    expiry = limits.get("expiry").duration(Duration.ofMinutes(5));
    cooldown = limits.get("cooldown").duration(Duration.ofMinutes(1));
    challenges = context.oneTimeValues("challenges", expiry);
    replies = context.oneTimeValues("replies", expiry);
    lockedPeople =
        context.oneTimeValues("locks", limits.get("lockout").duration(Duration.ofMinutes(10)));
    attempts = context.budget("attempts", (int) limits.get("attempts").integer(5, 1, 100), expiry);
    dailyGuesses = DailyGuesses.read(limits, 100, context);
    resends = context.budget("resends", 1, cooldown);
    perUser = Rate.read(limits, "per_user", 10, Duration.ofHours(1), context);
    perDestination = Rate.read(limits, "per_destination", 10, Duration.ofHours(1), context);
    perClient = Rate.read(limits, "per_client", 5, Duration.ofMinutes(1), context);
  }

  @Override
  public Challenge send(
      Delivery delivery, String idempotencyKey, Request request, Deadline deadline)
      throws Declined, Outage {
    Person person = delivery.person();
    String share = shareOf(person, request);
    String asker = share + person.id();
    String route = asker + "\n" + delivery.address();
    String replyKey = route + "\n" + idempotencyKey;
    String id =
        "ch_" + Base64.getUrlEncoder().withoutPadding().encodeToString(Secrets.randomBytes(16));
    String code =
        RANDOM.ints(digits, 0, 10).mapToObj(Integer::toString).collect(Collectors.joining());
    String reply = id + " " + (debug ? code : "");
    // One lock, so that a repeat which races the first request finds its reply and not the
    // cooldown.
    synchronized (this) {
      if (lockedPeople.peek(asker).isPresent()) {
        throw new Declined(429, "locked");
      }
      Optional<String> earlier = replies.peek(replyKey);
      if (earlier.isPresent()) {
        return challengeIn(earlier.get());
      }
      spendAll(
          List.of(
              new Charge(resends, route),
              new Charge(perClient, request.clientKey()),
              new Charge(perUser, asker),
              new Charge(perDestination, share + delivery.address())));
      challenges.put(
          id,
          String.join(" ", delivery.medium().label(), seal(id, holder(person)), seal(id, code)));
      if (!idempotencyKey.isEmpty()) {
        replies.put(replyKey, reply);
      }
    }
    // There is no courier only when debugging.
    Courier courier = couriers.get(delivery.medium());
    try {
      if (courier != null) {
        String text = context.text("otp.message", code, Math.max(1, expiry.toMinutes()));
        courier.deliver(delivery.address(), code, text, deadline);
      }
    } catch (Outage outage) {
      challenges.take(id);
      replies.take(replyKey);
      resends.refund(route);
      throw new Outage("send_failed", String.valueOf(outage.getMessage()));
    }
    return challengeIn(reply);
  }

  /**
   * Starts the keys of a person's limits. Clients that they have signed in from count apart, so
   * that a stranger's tries do not shut them out.
   */
  private String shareOf(Person person, Request request) {
    return context.familiarity(person.id(), request) == Familiarity.STRANGER ? "new " : "known ";
  }

  private Challenge challengeIn(String reply) {
    String[] parts = reply.split(" ", 2);
    return new Challenge(
        parts[0], Budget.seconds(expiry), Budget.seconds(cooldown), debug ? parts[1] : "");
  }

  /** A refused request costs none of the limits. */
  private static void spendAll(List<Charge> charges) throws Declined {
    for (int next = 0; next < charges.size(); next++) {
      Optional<Duration> wait = charges.get(next).budget().spend(charges.get(next).key());
      if (wait.isPresent()) {
        charges.subList(0, next).forEach(spent -> spent.budget().refund(spent.key()));
        throw Declined.tooOften(wait.get());
      }
    }
  }

  @Override
  public List<String> verify(
      Person person, String challengeId, String code, Request request, Deadline deadline)
      throws Declined {
    String asker = shareOf(person, request) + person.id();
    if (lockedPeople.peek(asker).isPresent()) {
      throw new Declined(401, "locked");
    }
    String[] kept = challenges.peek(challengeId).orElseThrow(OwnCodes::wrong).split(" ", 3);
    if (!Secrets.same(kept[1], seal(challengeId, holder(person)))
        || attempts.spend(challengeId).isPresent()) {
      throw wrong();
    }
    if (dailyGuesses.spend(asker).isPresent()) {
      throw new Declined(401, "locked");
    }
    if (Secrets.same(kept[2], seal(challengeId, code))) {
      dailyGuesses.refund(asker);
      if (challenges.take(challengeId).isEmpty()) {
        throw wrong();
      }
      return List.of("otp", kept[0]);
    }
    if (attempts.exhausted(challengeId).isEmpty()) {
      throw wrong();
    }
    challenges.take(challengeId);
    lockedPeople.put(asker, "");
    throw new Declined(401, "locked");
  }

  private static Declined wrong() {
    return new Declined(401, "wrong");
  }

  /** With the addresses in it, a code that went to a former address is of no use. */
  private static String holder(Person person) {
    return String.join("\n", person.id(), person.mail(), person.phone());
  }

  private static String seal(String challengeId, String text) {
    return Secrets.hmacHex(challengeId.getBytes(UTF_8), text);
  }
}
