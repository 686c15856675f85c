package dev.gatehouse.core.tls;

import dev.gatehouse.api.TrustRoots;
import java.lang.reflect.Proxy;
import java.net.URI;
import java.net.http.HttpClient;
import java.security.GeneralSecurityException;
import java.security.cert.X509Certificate;
import java.util.List;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;
import org.shredzone.acme4j.Session;
import org.shredzone.acme4j.connector.Connection;
import org.shredzone.acme4j.connector.HttpConnector;
import org.shredzone.acme4j.connector.NetworkSettings;
import org.shredzone.acme4j.exception.AcmeException;
import org.shredzone.acme4j.provider.GenericAcmeProvider;
import org.shredzone.acme4j.toolbox.JSON;

/** Connects acme4j to a CA under the config's roots, through one HTTP client. */
final class AcmeConnector extends GenericAcmeProvider {
  private final HttpClient client;

  AcmeConnector(List<X509Certificate> roots) throws GeneralSecurityException {
    client =
        HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .followRedirects(HttpClient.Redirect.NORMAL)
            .sslContext(trusting(roots))
            .build();
  }

  private static SSLContext trusting(List<X509Certificate> roots) throws GeneralSecurityException {
    if (roots.isEmpty()) {
      return SSLContext.getDefault();
    }
    SSLContext context = SSLContext.getInstance("TLS");
    context.init(null, TrustRoots.managers(roots), null);
    return context;
  }

  /** acme4j would ask again before each step, since CAs forbid caching it. Null keeps the copy. */
  @Override
  public @Nullable JSON directory(Session session, URI directory) throws AcmeException {
    return session.hasDirectory() ? null : super.directory(session, directory);
  }

  /** acme4j builds a client for each request, whose thread and socket only the collector ends. */
  @Override
  public Connection connect(URI directory, NetworkSettings settings) {
    return new AcmeConnection(
        new HttpConnector(settings) {
          @Override
          public HttpClient.Builder createClientBuilder() {
            return (HttpClient.Builder)
                Proxy.newProxyInstance(
                    AcmeConnector.class.getClassLoader(),
                    new Class<?>[] {HttpClient.Builder.class},
                    (builder, method, arguments) ->
                        method.getName().equals("build") ? client : builder);
          }
        });
  }
}
