package dev.gatehouse.api;

import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.X509Certificate;
import java.util.List;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;

/** For a TLS client of one's own. {@link Http#trusting(Setting)} does this for HTTP. */
public final class TrustRoots {
  private TrustRoots() {}

  /** What {@code SSLContext.init} takes to trust these roots and no others. */
  public static TrustManager[] managers(List<X509Certificate> roots) {
    try {
      KeyStore store = KeyStore.getInstance("JKS");
      store.load(null, null);
      for (X509Certificate root : roots) {
        store.setCertificateEntry("root" + store.size(), root);
      }
      TrustManagerFactory factory = TrustManagerFactory.getInstance("PKIX");
      factory.init(store);
      return factory.getTrustManagers();
    } catch (GeneralSecurityException | IOException e) {
      throw new IllegalStateException("this JDK lacks TLS", e);
    }
  }
}
