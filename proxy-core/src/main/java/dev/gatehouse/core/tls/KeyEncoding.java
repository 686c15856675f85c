package dev.gatehouse.core.tls;

import dev.gatehouse.api.Pem;
import java.io.ByteArrayInputStream;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.cert.CertificateEncodingException;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.spec.InvalidKeySpecException;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.Base64;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What the server reads and writes of certificates and keys, beyond {@link Pem}. */
final class KeyEncoding {
  private static final Pattern KEY_BEGINS =
      Pattern.compile("-----BEGIN ([A-Z0-9 ]*PRIVATE KEY)-----[\\s\\h]*+(Proc-Type:)?");

  private KeyEncoding() {}

  static X509Certificate certificate(byte[] der) throws CertificateException {
    return (X509Certificate)
        CertificateFactory.getInstance("X.509").generateCertificate(new ByteArrayInputStream(der));
  }

  /** The first key, in PKCS#8, PKCS#1 or SEC1. It throws as {@link Pem} does. */
  static PrivateKey privateKey(String text) {
    Matcher begins = KEY_BEGINS.matcher(text);
    if (!begins.find()) {
      throw new IllegalArgumentException("has no -----BEGIN PRIVATE KEY----- block");
    }
    String label = begins.group(1);
    if (label.startsWith("ENCRYPTED") || begins.group(2) != null) {
      throw new IllegalArgumentException(
          "is locked with a passphrase; unlock it with `openssl pkey -in FILE -out NEW`");
    }
    byte[] der = Pem.blocks(text, label).get(0);
    return fromPkcs8(
        switch (label) {
          case "PRIVATE KEY" -> der;
          case "RSA PRIVATE KEY" -> OlderKeyFormats.pkcs1ToPkcs8(der);
          case "EC PRIVATE KEY" -> OlderKeyFormats.sec1ToPkcs8(der);
          default -> throw unusableKey();
        });
  }

  private static PrivateKey fromPkcs8(byte[] der) {
    PKCS8EncodedKeySpec spec = new PKCS8EncodedKeySpec(der);
    try {
      try {
        return KeyFactory.getInstance("EC").generatePrivate(spec);
      } catch (InvalidKeySpecException otherKind) {
        return KeyFactory.getInstance("RSA").generatePrivate(spec);
      }
    } catch (GeneralSecurityException e) {
      throw unusableKey();
    }
  }

  static IllegalArgumentException unusableKey() {
    return new IllegalArgumentException("has a key that is damaged, or is neither RSA nor ECDSA");
  }

  static String pem(PrivateKey key) {
    return block("PRIVATE KEY", key.getEncoded());
  }

  static String pem(List<X509Certificate> chain) {
    StringBuilder text = new StringBuilder();
    try {
      for (X509Certificate certificate : chain) {
        text.append(block("CERTIFICATE", certificate.getEncoded()));
      }
    } catch (CertificateEncodingException e) {
      throw new IllegalStateException(e);
    }
    return text.toString();
  }

  private static String block(String label, byte[] der) {
    String body = Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(der);
    return "-----BEGIN %s-----\n%s\n-----END %s-----\n".formatted(label, body, label);
  }
}
