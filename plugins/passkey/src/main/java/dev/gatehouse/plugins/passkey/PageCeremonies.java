package dev.gatehouse.plugins.passkey;

import static java.util.Objects.requireNonNull;

import dev.gatehouse.api.Ceremonies;
import dev.gatehouse.api.Credential;
import dev.gatehouse.api.Enrolment;
import dev.gatehouse.api.PluginContext;
import dev.gatehouse.api.Proof;
import dev.gatehouse.api.Secrets;
import dev.gatehouse.api.User;
import dev.gatehouse.api.Visit;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;

/**
 * Begins and ends the ceremonies of our own pages. The options are what the page's script hands to
 * {@code navigator.credentials}, with bytes as base64url. For a worker thread.
 */
final class PageCeremonies {
  private final Passkeys passkeys;
  private final PluginContext context;
  private final Challenges registrations;
  private final Challenges signIns;
  private final AtomicReference<byte[]> key = new AtomicReference<>();

  PageCeremonies(Passkeys passkeys, PluginContext context) {
    this.passkeys = passkeys;
    this.context = context;
    this.registrations = new Challenges("registrations", context);
    this.signIns = new Challenges("sign-ins", context);
  }

  void start() {
    key.set(context.key("pseudonyms"));
  }

  Map<String, Object> beginRegistration(User user, String host) {
    String rpId = passkeys.party().idOn(host).orElseThrow();
    Map<String, String> account =
        Map.of(
            "id", pseudonym("user " + user.id()), "name", user.name(), "displayName", user.name());
    List<?> algorithms =
        Passkeys.ALGORITHMS.stream().map(id -> Map.of("type", "public-key", "alg", id)).toList();
    Map<String, Object> options = new HashMap<>();
    options.put("challenge", registrations.issue(user.id(), host));
    options.put("rp", Map.of("id", rpId, "name", rpId));
    options.put("user", account);
    options.put("pubKeyCredParams", algorithms);
    options.put("excludeCredentials", passkeys.descriptors(user, host));
    options.put(
        "authenticatorSelection",
        Map.of("residentKey", "preferred", "userVerification", "required"));
    options.put("attestation", "none");
    options.put("timeout", Challenges.LIFETIME.toMillis());
    return options;
  }

  Credential endRegistration(Answer answer, Visit visit, Enrolment enrolment, String label)
      throws CeremonyFailure {
    Ceremonies.Expected expected = expected(answer, visit);
    if (!registrations.spend(expected.challenge(), expected.host()).is(enrolment.user())) {
      throw new CeremonyFailure("the challenge is for another user");
    }
    return passkeys.register(answer, expected, enrolment, label);
  }

  /** With an empty name, the browser offers whichever passkeys it holds for this site. */
  Map<String, Object> beginSignIn(String name, String host) {
    long userId = Challenges.ANYONE;
    List<Map<String, String>> allowed = List.of();
    if (!name.isEmpty()) {
      Optional<User> user = context.users().find(name);
      userId = user.map(User::id).orElse(Challenges.NOBODY);
      allowed = user.map(known -> passkeys.descriptors(known, host)).orElse(List.of());
      if (allowed.isEmpty()) {
        // A steady made-up passkey, so that the answer does not say which names exist.
        String seed = passkeys.party().idOn(host).orElseThrow() + " " + name;
        allowed = List.of(Passkeys.descriptor(pseudonym("decoy " + seed.toLowerCase(Locale.ROOT))));
      }
    }
    Map<String, Object> options =
        new HashMap<>(passkeys.signInOptions(allowed, host).orElseThrow());
    options.put("challenge", signIns.issue(userId, host));
    options.put("timeout", Challenges.LIFETIME.toMillis());
    return options;
  }

  Proof endSignIn(Answer answer, Visit visit) throws CeremonyFailure {
    Ceremonies.Expected expected = expected(answer, visit);
    return passkeys.signIn(
        answer, expected, signIns.spend(expected.challenge(), expected.host())::is);
  }

  private static Ceremonies.Expected expected(Answer answer, Visit visit) {
    return new Ceremonies.Expected(
        answer.claimed().challenge(),
        visit.request().host(),
        visit.origins(),
        visit.request().client());
  }

  private String pseudonym(String text) {
    return Base64Url.encode(Secrets.hmac(requireNonNull(key.get()), text));
  }
}
