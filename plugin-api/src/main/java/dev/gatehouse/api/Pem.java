package dev.gatehouse.api;

import java.io.ByteArrayInputStream;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads PEM text, as {@link TextFiles} gives it. Indentation and whatever stands between the blocks
 * are skipped. If nothing is found, or a block is damaged, it throws an {@link
 * IllegalArgumentException} whose message reads on from the name of a file: "has a damaged
 * certificate".
 */
public final class Pem {
  private static final Pattern BEGIN = Pattern.compile("-----BEGIN ([A-Z0-9 ]+)-----");

  private Pem() {}

  /** The certificates in their order, at least one. */
  public static List<X509Certificate> certificates(String text) {
    List<X509Certificate> found = new ArrayList<>();
    for (byte[] der : blocks(text, "CERTIFICATE", label -> label.endsWith("CERTIFICATE"))) {
      try {
        found.add(
            (X509Certificate)
                CertificateFactory.getInstance("X.509")
                    .generateCertificate(new ByteArrayInputStream(der)));
      } catch (CertificateException e) {
        throw new IllegalArgumentException("has a damaged certificate", e);
      }
    }
    return List.copyOf(found);
  }

  /** The bytes of each block with this label, such as {@code PUBLIC KEY}, and at least one. */
  public static List<byte[]> blocks(String text, String label) {
    return blocks(text, label, label::equals);
  }

  private static List<byte[]> blocks(String text, String usualLabel, Predicate<String> wanted) {
    List<byte[]> found = new ArrayList<>();
    Matcher begin = BEGIN.matcher(text);
    for (int from = 0; begin.find(from); ) {
      String label = begin.group(1);
      from = text.indexOf("-----END " + label + "-----", begin.end());
      if (from < 0) {
        throw new IllegalArgumentException("is cut off within a " + label + " block");
      }
      if (wanted.test(label)) {
        found.add(decode(label, text.substring(begin.end(), from)));
      }
    }
    if (found.isEmpty()) {
      throw new IllegalArgumentException("has no -----BEGIN " + usualLabel + "----- block");
    }
    return List.copyOf(found);
  }

  private static byte[] decode(String label, String body) {
    try {
      return Base64.getDecoder().decode(body.replaceAll("[\\s\\h]+", ""));
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException("has a damaged " + label + " block", e);
    }
  }
}
