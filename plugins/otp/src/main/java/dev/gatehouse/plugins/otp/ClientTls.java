package dev.gatehouse.plugins.otp;

import dev.gatehouse.api.Setting;
import dev.gatehouse.api.TrustRoots;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Optional;
import javax.net.ssl.KeyManager;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManager;

/** Reads a {@code tls} key: the roots to trust, and a certificate of our own to show. */
final class ClientTls {
  private static final char[] NO_PASSWORD = {};

  private ClientTls() {}

  /** Empty if the system's roots will do, or if a mistake was noted. */
  static Optional<SSLContext> read(Setting tls) {
    Setting ca = tls.get("ca");
    Setting cert = tls.get("cert");
    Setting key = tls.get("key");
    boolean showsOwn = cert.isPresent() || key.isPresent();
    if (!ca.isPresent() && !showsOwn) {
      return Optional.empty();
    }
    try {
      TrustManager[] trust = ca.isPresent() ? TrustRoots.managers(PemFiles.certificates(ca)) : null;
      KeyManager[] own = showsOwn ? showing(PemFiles.certificates(cert), PemFiles.key(key)) : null;
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(own, trust, null);
      return Optional.of(context);
    } catch (GeneralSecurityException | IOException e) {
      tls.problem("these files cannot be used together: " + e.getMessage());
      return Optional.empty();
    }
  }

  private static KeyManager[] showing(List<X509Certificate> chain, Optional<PrivateKey> key)
      throws GeneralSecurityException, IOException {
    KeyStore store = KeyStore.getInstance("JKS");
    store.load(null, null);
    if (key.isPresent() && !chain.isEmpty()) {
      store.setKeyEntry("own", key.get(), NO_PASSWORD, chain.toArray(X509Certificate[]::new));
    }
    KeyManagerFactory factory =
        KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
    factory.init(store, NO_PASSWORD);
    return factory.getKeyManagers();
  }
}
