package dev.gatehouse.plugins.password;

import dev.gatehouse.api.Identity;
import dev.gatehouse.api.PluginContext;
import dev.gatehouse.api.Proof;
import dev.gatehouse.api.Secrets;
import dev.gatehouse.api.Setting;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import org.apache.commons.codec.digest.DigestUtils;
import org.apache.commons.codec.digest.Md5Crypt;

/** Names and passwords that one scheme lists for itself, as an htpasswd file does. */
final class ListedPasswords implements Passwords {
  /** Apache's MD5 hashes the whole guess a thousand times, and htpasswd takes none longer. */
  private static final int LONGEST_APR1_GUESS = 256;

  private record Entry(Proof proof, Predicate<String> test) {}

  private final Map<String, Entry> entries = new LinkedHashMap<>();

  ListedPasswords(Setting users, PluginContext context) {
    if (users.list().isEmpty()) {
      users.problem("list the users, each as { name: alice, password: HASH }");
    }
    for (Setting user : users.list()) {
      Optional<Identity> identity = user.get("name").parse(Identity::outsider);
      Optional<Entry> entry =
          user.get("password")
              .parseSecret(
                  text ->
                      new Entry(
                          new Proof(identity.orElse(Identity.NOBODY), Secrets.sha256Hex(text)),
                          test(text, context)));
      if (identity.isPresent()
          && entry.isPresent()
          && entries.put(identity.get().name(), entry.get()) != null) {
        user.problem("another user has this name");
      }
    }
  }

  private static Predicate<String> test(String hash, PluginContext context) {
    if (hash.matches("\\$apr1\\$[./A-Za-z0-9]{1,8}\\$[./A-Za-z0-9]{22}")) {
      return guess ->
          guess.length() <= LONGEST_APR1_GUESS
              && Secrets.same(Md5Crypt.apr1Crypt(guess, hash), hash);
    }
    if (hash.matches("\\{SHA}[+/A-Za-z0-9]{27}=")) {
      return guess ->
          Secrets.same("{SHA}" + Base64.getEncoder().encodeToString(DigestUtils.sha1(guess)), hash);
    }
    return context.storedPassword(hash)::matches;
  }

  @Override
  public boolean needsUsername() {
    return true;
  }

  @Override
  public boolean isSlow() {
    return true;
  }

  /** An unknown name costs a hash too, so the time taken does not say who is listed. */
  @Override
  public Optional<Proof> verify(Guess guess) {
    Entry named = entries.get(guess.username());
    Entry tried = named != null ? named : entries.values().iterator().next();
    return tried.test().test(guess.password()) && named != null
        ? Optional.of(named.proof())
        : Optional.empty();
  }

  @Override
  public boolean honours(Proof proof) {
    Entry entry = entries.get(proof.identity().name());
    return entry != null && entry.proof().equals(proof);
  }
}
