package dev.gatehouse.api;

/**
 * Whether a client has signed in under a name before. It proves nothing. Make it part of the key of
 * a {@link Budget} that counts by user, so that strangers cannot use up the user's own share.
 */
public enum Familiarity {
  STRANGER,

  /** Its {@link Request#clientKey} has. */
  KNOWN_ADDRESS,

  /** It has the cookie that a sign-in leaves, which browsers send to {@code /_login} alone. */
  KNOWN_BROWSER
}
