package dev.gatehouse.core.access;

import dev.gatehouse.api.Claims;
import dev.gatehouse.api.Identity;
import dev.gatehouse.api.Proof;
import dev.gatehouse.api.User;
import dev.gatehouse.api.Users;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Whom a request is from.
 *
 * @param user the directory's record, exactly when the identity is a user
 */
public record Principal(Identity identity, @Nullable User user, Claims claims) implements Outcome {
  public static final Principal NOBODY = new Principal(Identity.NOBODY, null, Claims.NONE);
  private static final Principal SHARED = new Principal(Identity.SHARED, null, Claims.NONE);

  /**
   * Null if the proof proves nothing: its user is gone or not active, or it names an outsider whom
   * an app would take for one of our users.
   */
  public static @Nullable Principal of(Proof proof, Users users) {
    Identity identity = proof.identity();
    return switch (identity.kind()) {
      case NOBODY -> NOBODY;
      case SHARED -> SHARED;
      case MACHINE -> new Principal(identity, null, Claims.NONE);
      case OUTSIDER ->
          isNameOf(users.findAny(identity.name()).orElse(null), identity)
              ? null
              : new Principal(identity, null, proof.claims());
      case USER -> {
        User user = users.find(identity.name()).orElse(null);
        yield user != null && isNameOf(user, identity)
            ? new Principal(
                user.name().equals(identity.name()) ? identity : Identity.user(user.name()),
                user,
                proof.claims())
            : null;
      }
    };
  }

  private static boolean isNameOf(@Nullable User user, Identity identity) {
    return user != null && user.name().equalsIgnoreCase(identity.name());
  }

  public @Nullable String email() {
    return user != null ? user.email() : claims.email();
  }

  public List<String> groups() {
    return user != null ? user.groups() : claims.groups();
  }

  Principal orMoreSpecific(Principal other) {
    return other.identity.kind().compareTo(identity.kind()) > 0 ? other : this;
  }

  boolean isAnotherUserThan(Principal other) {
    if (user != null && other.user != null) {
      return !user.name().equals(other.user.name());
    }
    return identity.isPerson() && other.identity.isPerson() && !identity.equals(other.identity);
  }
}
