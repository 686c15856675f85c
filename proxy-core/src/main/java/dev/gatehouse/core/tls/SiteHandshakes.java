package dev.gatehouse.core.tls;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.gatehouse.core.listen.Handshakes;
import dev.gatehouse.core.parse.TlsFacts;
import io.netty.channel.Channel;
import io.netty.handler.codec.quic.QuicSslContext;
import java.net.InetSocketAddress;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import javax.net.ssl.ExtendedSSLSession;
import javax.net.ssl.SNIServerName;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLPeerUnverifiedException;
import javax.net.ssl.SSLSession;
import org.jspecify.annotations.Nullable;

/** Gives each handshake the certificate of the site that it names. */
final class SiteHandshakes implements Handshakes {
  private static final int MAX_CLIENT_CHAIN = 8;

  private final Certificates certificates;

  SiteHandshakes(Certificates certificates) {
    this.certificates = certificates;
  }

  @Override
  public void secure(Channel channel) {
    channel.pipeline().addLast(new HelloHandler(certificates));
  }

  @Override
  public QuicSslContext quic(InetSocketAddress local) {
    return ServerContexts.newQuic(
            () -> {
              Certificates.Offer offer = certificates.offerFor(local, null);
              return offer == null ? null : offer.contexts().certified();
            },
            List.of())
        .sni(serverName -> quicFor(local, serverName))
        .build();
  }

  @SuppressWarnings("NullAway") // Netty fails the handshake on null.
  private QuicSslContext quicFor(InetSocketAddress local, @Nullable String serverName) {
    Certificates.Offer offer = certificates.offerFor(local, serverName);
    return offer == null ? null : offer.contexts().quic(offer.clientIssuers());
  }

  @Override
  public TlsFacts factsOf(SSLEngine engine) {
    SSLSession session = engine.getSession();
    boolean asked = engine.getWantClientAuth();
    return new TlsFacts(serverName(engine), asked, asked ? clientChain(session) : List.of());
  }

  private static @Nullable String serverName(SSLEngine engine) {
    List<SNIServerName> names =
        engine.getSession() instanceof ExtendedSSLSession session
            ? session.getRequestedServerNames()
            : engine.getSSLParameters().getServerNames();
    return names == null || names.isEmpty()
        ? null
        : new String(names.get(0).getEncoded(), US_ASCII).toLowerCase(Locale.ROOT);
  }

  /** Netty's certificates parse themselves on first use; one that cannot counts as none. */
  private static List<X509Certificate> clientChain(SSLSession session) {
    try {
      Certificate[] sent = session.getPeerCertificates();
      List<X509Certificate> chain = new ArrayList<>();
      for (int i = 0; i < Math.min(sent.length, MAX_CLIENT_CHAIN); i++) {
        chain.add(KeyEncoding.certificate(sent[i].getEncoded()));
      }
      return List.copyOf(chain);
    } catch (SSLPeerUnverifiedException | CertificateException e) {
      return List.of();
    }
  }
}
