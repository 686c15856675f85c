package dev.gatehouse.core.tls;

import dev.gatehouse.api.Pem;
import dev.gatehouse.core.config.ConfigNode;
import java.net.URI;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * The CA that the config orders from.
 *
 * @param roots trusted, in place of the system's, when talking to it; empty for the system's
 */
record AcmeCa(
    URI directory,
    List<X509Certificate> roots,
    @Nullable String email,
    @Nullable ExternalAccount externalAccount) {
  private static final String LETS_ENCRYPT = "https://acme-v02.api.letsencrypt.org/directory";

  static final AcmeCa DEFAULT = new AcmeCa(URI.create(LETS_ENCRYPT), List.of(), null, null);

  /** What a CA such as ZeroSSL hands out, to tie an ACME account to a customer. */
  record ExternalAccount(String keyId, String hmacKey) {
    @Override
    public String toString() {
      return keyId;
    }
  }

  static AcmeCa read(ConfigNode tls) {
    ConfigNode roots = tls.get("acme_ca");
    ConfigNode eab = tls.get("eab");
    return new AcmeCa(
        tls.get("acme").parseOr(LETS_ENCRYPT, AcmeCa::directory),
        roots
            .parseIfPresent(file -> CertificateFiles.parse(roots.resolve(file), Pem::certificates))
            .orElse(List.of()),
        tls.get("email").parseIfPresent(AcmeCa::email).orElse(null),
        eab.isPresent()
            ? new ExternalAccount(
                eab.get("key_id").text(),
                eab.get("hmac_key").parseSecret(AcmeCa::hmacKey).orElse(""))
            : null);
  }

  private static URI directory(String text) {
    if (!text.matches(
            "https://[^/@\\s]+(/\\S*)?|http://(localhost|127(\\.\\d+){3}|\\[::1])(:\\d+)?(/\\S*)?")
        || URI.create(text).getHost() == null) {
      throw new IllegalArgumentException(
          "expected the https:// URL of an ACME directory, such as " + LETS_ENCRYPT);
    }
    return URI.create(text);
  }

  private static String email(String text) {
    if (!text.matches("[\\w.+'-]+@[\\w.-]+")) {
      throw new IllegalArgumentException("expected one e-mail address, such as ops@example.com");
    }
    return text;
  }

  private static String hmacKey(String text) {
    if (!text.matches("[\\w-]{43,}={0,2}")) {
      throw new IllegalArgumentException("expected the key as the CA gives it, in base64url");
    }
    return text;
  }

  boolean isLetsEncrypt() {
    return directory.getHost().toLowerCase(Locale.ROOT).endsWith(".letsencrypt.org");
  }

  /**
   * Let's Encrypt is never asked for a name that it must refuse. Test runs set {@code
   * -Dgatehouse.letsEncrypt=off}, so that a slip in a config cannot reach it.
   */
  boolean mayBeAskedFor(String host) {
    return !isLetsEncrypt()
        || (HostNames.isPublic(host) && !"off".equals(System.getProperty("gatehouse.letsEncrypt")));
  }
}
