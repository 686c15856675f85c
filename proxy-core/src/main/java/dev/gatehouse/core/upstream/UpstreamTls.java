package dev.gatehouse.core.upstream;

import static java.util.Objects.requireNonNull;

import dev.gatehouse.api.Pem;
import dev.gatehouse.api.TextFiles;
import dev.gatehouse.core.config.ConfigNode;
import dev.gatehouse.core.parse.Authority;
import io.netty.channel.Channel;
import io.netty.handler.ssl.ApplicationProtocolConfig;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslHandler;
import java.io.IOException;
import java.nio.file.Path;
import java.security.cert.X509Certificate;
import java.util.List;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** A proxy's {@code tls} key: how its HTTPS upstreams are verified. */
final class UpstreamTls {
  private final @Nullable String serverName;
  private final @Nullable SslContext http1;
  private final @Nullable SslContext http2;

  /** Loads no TLS library unless one of the addresses needs it. */
  UpstreamTls(@Nullable ConfigNode tls, List<UpstreamAddress> addresses) {
    List<X509Certificate> roots = List.of();
    boolean unverified = false;
    String name = null;
    if (tls != null && tls.isPresent()) {
      ConfigNode ca = tls.get("ca");
      roots = ca.parseIfPresent(text -> certificates(ca.resolve(text))).orElse(List.of());
      name = tls.get("server_name").parseIfPresent(UpstreamTls::hostName).orElse(null);
      unverified = tls.get("insecure_skip_verify").bool(false);
      if (unverified && ca.isPresent()) {
        tls.problem("give `ca` or `insecure_skip_verify`, not both");
      } else if (!addresses.isEmpty() && addresses.stream().noneMatch(UpstreamAddress::tls)) {
        tls.problem("no upstream here uses TLS; start its address with https://");
      }
    }
    serverName = name;
    http1 =
        addresses.stream().anyMatch(UpstreamAddress::tls)
            ? context(roots, unverified, "http/1.1")
            : null;
    http2 =
        addresses.stream().anyMatch(to -> to.tls() && to.http2())
            ? context(roots, unverified, "h2")
            : null;
  }

  private static String hostName(String text) {
    Authority name = Authority.parse(text);
    if (name == null || name.port() != Authority.NO_PORT) {
      throw new IllegalArgumentException("\"" + text + "\" is not a host name");
    }
    return name.host();
  }

  private static List<X509Certificate> certificates(Path file) {
    try {
      return Pem.certificates(TextFiles.read(file));
    } catch (IOException e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(file + " " + e.getMessage(), e);
    }
  }

  private static SslContext context(
      List<X509Certificate> roots, boolean unverified, String protocol) {
    SslContextBuilder builder =
        SslContextBuilder.forClient()
            .protocols("TLSv1.3", "TLSv1.2")
            .endpointIdentificationAlgorithm(unverified ? null : "HTTPS")
            .applicationProtocolConfig(
                new ApplicationProtocolConfig(
                    ApplicationProtocolConfig.Protocol.ALPN,
                    ApplicationProtocolConfig.SelectorFailureBehavior.NO_ADVERTISE,
                    ApplicationProtocolConfig.SelectedListenerFailureBehavior.ACCEPT,
                    protocol));
    if (unverified) {
      builder.trustManager(io.netty.handler.ssl.util.InsecureTrustManagerFactory.INSTANCE);
    } else if (!roots.isEmpty()) {
      builder.trustManager(roots);
    }
    try {
      return builder.build();
    } catch (SSLException e) {
      throw new IllegalStateException("cannot set up TLS to an upstream", e);
    }
  }

  SslHandler newHandler(Channel channel, Authority to, boolean forHttp2) {
    return requireNonNull(forHttp2 ? http2 : http1)
        .newHandler(channel.alloc(), serverName == null ? to.host() : serverName, to.port());
  }
}
