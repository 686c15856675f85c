package dev.gatehouse.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.security.SecureRandom;
import java.util.Base64;
import java.util.HexFormat;
import java.util.Locale;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/**
 * Making, hashing and comparing secrets, on the JDK's primitives. Any thread may call it, and
 * nothing throws but what says so.
 */
public final class Secrets {
  private static final SecureRandom RANDOM = new SecureRandom();
  private static final ThreadLocal<MessageDigest> SHA_256 =
      ThreadLocal.withInitial(Secrets::newSha256);

  private Secrets() {}

  public static byte[] randomBytes(int count) {
    byte[] bytes = new byte[count];
    RANDOM.nextBytes(bytes);
    return bytes;
  }

  /** 256 random bits as 43 URL-safe characters. */
  public static String randomToken() {
    return Base64.getUrlEncoder().withoutPadding().encodeToString(randomBytes(32));
  }

  public static byte[] sha256(byte[] bytes) {
    return SHA_256.get().digest(bytes);
  }

  /**
   * The SHA-256 of a text's UTF-8 bytes, in lower-case hex. Looking a secret up by this value takes
   * time that says nothing about the secret.
   */
  public static String sha256Hex(String text) {
    return HexFormat.of().formatHex(sha256(text.getBytes(UTF_8)));
  }

  /** Whether two texts are equal, in time that does not depend on where they differ. */
  public static boolean same(String given, String expected) {
    return MessageDigest.isEqual(given.getBytes(UTF_8), expected.getBytes(UTF_8));
  }

  /** The HMAC-SHA256 of a text's UTF-8 bytes, in lower-case hex. */
  public static String hmacHex(byte[] key, String text) {
    return HexFormat.of().formatHex(hmac(key, text));
  }

  /** The HMAC-SHA256 of a text's UTF-8 bytes. */
  public static byte[] hmac(byte[] key, String text) {
    try {
      Mac mac = Mac.getInstance("HmacSHA256");
      mac.init(new SecretKeySpec(key, "HmacSHA256"));
      return mac.doFinal(text.getBytes(UTF_8));
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("every JDK has HmacSHA256", e);
    }
  }

  private static MessageDigest newSha256() {
    try {
      return MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every JDK has SHA-256", e);
    }
  }

  /**
   * Reads {@code sha256:} and 64 hex digits, as a config gives a hashed secret, into the form of
   * {@link #sha256Hex}.
   *
   * @throws IllegalArgumentException for anything else, and for the hash of no text at all
   */
  public static String parseSha256(String configured) {
    String hex = configured.toLowerCase(Locale.ROOT).replaceFirst("^sha256:", "");
    if (hex.length() == configured.length() || !hex.matches("[0-9a-f]{64}")) {
      throw new IllegalArgumentException("expected sha256: and then 64 hex digits");
    }
    if (hex.equals(sha256Hex(""))) {
      throw new IllegalArgumentException("this is the hash of an empty text");
    }
    return hex;
  }
}
