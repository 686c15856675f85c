package dev.gatehouse.core.access;

import dev.gatehouse.api.Claims;
import dev.gatehouse.api.Identity;
import dev.gatehouse.api.Proof;
import dev.gatehouse.api.Users;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Turns proofs into principals, and keeps each user's, so that asking again allocates nothing. */
final class Principals {
  private static final int MAX_KEPT = 100_000;

  private final Users users;
  private final Map<String, Principal> byName = new ConcurrentHashMap<>();

  Principals(Users users) {
    this.users = users;
  }

  /** As {@link Principal#of}. The directory is asked each time. */
  @SuppressWarnings("ReferenceEquality") // Any change to a user makes a new object.
  @Nullable Principal of(Proof proof) {
    if (proof.identity().kind() != Identity.Kind.USER || proof.claims() != Claims.NONE) {
      return Principal.of(proof, users);
    }
    String name = proof.identity().name();
    Principal kept = byName.get(name);
    if (kept != null && kept.user() == users.find(name).orElse(null)) {
      return kept;
    }
    Principal fresh = Principal.of(proof, users);
    if (fresh == null) {
      byName.remove(name);
    } else if (kept != null || byName.size() < MAX_KEPT) {
      byName.put(name, fresh);
    }
    return fresh;
  }
}
