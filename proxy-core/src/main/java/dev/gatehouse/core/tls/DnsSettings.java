package dev.gatehouse.core.tls;

import dev.gatehouse.api.DnsEditor;
import dev.gatehouse.api.DnsProvider;
import dev.gatehouse.api.IpAddress;
import dev.gatehouse.core.config.ConfigNode;
import dev.gatehouse.core.config.Scalars;
import dev.gatehouse.core.parse.Authority;
import dev.gatehouse.core.plugins.Offer;
import dev.gatehouse.core.runtime.JsonCodec;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A {@code dns} key.
 *
 * @param resolvers asked where a record belongs and whether it has spread; empty for the system's
 */
record DnsSettings(
    DnsEditor editor, List<InetSocketAddress> resolvers, Duration propagationTimeout) {
  /** Null if it has a mistake, which is then noted. */
  static @Nullable DnsSettings read(ConfigNode dns, Map<String, Offer<DnsProvider>> providers) {
    List<InetSocketAddress> resolvers = dns.get("resolvers").parseSome(DnsSettings::resolver);
    Duration timeout = dns.get("propagation_timeout").duration(Duration.ofMinutes(2));
    Optional<DnsProvider> provider =
        dns.get("type").parse(type -> Scalars.oneOf(type, "DNS provider", providers).take());
    try {
      if (provider.isPresent()) {
        return new DnsSettings(
            provider.get().create(dns, () -> JsonCodec.INSTANCE), resolvers, timeout);
      }
    } catch (RuntimeException | LinkageError e) {
      dns.problem("its plugin failed: " + e);
    }
    dns.acceptAnyKey();
    return null;
  }

  private static InetSocketAddress resolver(String text) {
    Authority address =
        IpAddress.parse(text).isPresent()
            ? new Authority(text, Authority.NO_PORT)
            : Authority.parse(text);
    if (address == null || IpAddress.parse(address.host()).isEmpty()) {
      throw new IllegalArgumentException(
          "expected an IP address and perhaps a port, such as 192.0.2.53 or [::1]:5353");
    }
    return new InetSocketAddress(address.host(), address.portOr(53));
  }
}
