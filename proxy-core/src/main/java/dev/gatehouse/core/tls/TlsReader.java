package dev.gatehouse.core.tls;

import dev.gatehouse.api.DnsProvider;
import dev.gatehouse.api.IpAddress;
import dev.gatehouse.core.config.ConfigNode;
import dev.gatehouse.core.listen.ListenSettings;
import dev.gatehouse.core.plugins.Offer;
import dev.gatehouse.core.site.Site;
import dev.gatehouse.core.site.SiteName;
import dev.gatehouse.core.site.Sites;
import java.nio.file.Path;
import java.security.cert.X509Certificate;
import java.time.Clock;
import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Reads each site's {@code tls}, and the top-level one, which also holds their defaults. */
final class TlsReader {
  private static final List<String> HOSTS_OF_ANY = List.of("localhost", "127.0.0.1", "::1");

  private enum Issuer {
    /** ACME where that can work, and else the local CA. */
    AUTO,
    ACME,
    INTERNAL
  }

  /** What one {@code tls} key says, with what it inherits. {@code node} takes the blame. */
  private record Choice(
      ConfigNode node,
      Issuer issuer,
      @Nullable CertificateFiles files,
      List<ChallengeType> challenges,
      @Nullable DnsSettings dns) {}

  /** Reads one more site's {@code tls} under the top-level one. */
  @FunctionalInterface
  interface Defaults {
    TlsSettings read(Sites alone, ConfigNode tls);
  }

  private final ConfigNode root;
  private final ListenSettings listen;
  private final Map<String, Offer<DnsProvider>> dnsProviders;
  private final Clock clock;
  private final Map<CertificateFiles, CertifiedKey> inFiles = new HashMap<>();
  private final Map<CertificateSource.Ordered, AcmeSettings> orders = new HashMap<>();
  private boolean brokenDns;

  TlsReader(
      ConfigNode root,
      ListenSettings listen,
      Map<String, Offer<DnsProvider>> dnsProviders,
      Clock clock) {
    this.root = root;
    this.listen = listen;
    this.dnsProviders = dnsProviders;
    this.clock = clock;
  }

  TlsSettings read(Sites sites) {
    ConfigNode top = root.get("tls");
    AcmeCa ca = top.isPresent() && !top.isMap() ? AcmeCa.DEFAULT : AcmeCa.read(top);
    Choice usual = choice(top, new Choice(top, Issuer.AUTO, null, List.of(), null));
    return read(sites, tlsNodes()::get, ca, usual);
  }

  private TlsSettings read(
      Sites sites, Function<SiteName, @Nullable ConfigNode> nodes, AcmeCa ca, Choice usual) {
    Map<SiteName, SiteTls> bySite = new LinkedHashMap<>();
    for (Site site : sites.all()) {
      ConfigNode own = nodes.apply(site.name());
      if (site.name().secure() && site.kind() != Site.Kind.EXTERNAL) {
        Choice choice = own == null ? usual : choice(own, usual);
        bySite.put(
            site.name(), new SiteTls(source(site.name().host(), choice, ca), clientIssuers(site)));
      } else if (own != null && own.isPresent()) {
        own.problem("a plain HTTP or external site has no certificate; take `tls` out");
      }
    }
    return new TlsSettings(
        sites,
        bySite,
        orders,
        (alone, tls) ->
            new TlsReader(root, listen, dnsProviders, clock).read(alone, name -> tls, ca, usual));
  }

  private Map<SiteName, ConfigNode> tlsNodes() {
    Map<SiteName, ConfigNode> nodes = new HashMap<>();
    for (Map.Entry<String, ConfigNode> site : root.get("sites").namedNodes().entrySet()) {
      ConfigNode tls = site.getValue().get("tls");
      try {
        nodes.put(SiteName.parse(site.getKey()).on(listen), tls);
      } catch (IllegalArgumentException alreadyReported) {
        tls.acceptAnyKey();
      }
    }
    return nodes;
  }

  private static List<X509Certificate> clientIssuers(Site site) {
    return site.policy().guards().stream()
        .flatMap(guard -> guard.scheme().clientCertificateIssuers().stream())
        .distinct()
        .toList();
  }

  private Choice choice(ConfigNode node, Choice usual) {
    if (!node.isPresent()) {
      return new Choice(node, usual.issuer(), usual.files(), usual.challenges(), usual.dns());
    }
    if (!node.isMap()) {
      return new Choice(node, node.choice(Issuer.AUTO), null, usual.challenges(), usual.dns());
    }
    ConfigNode dnsNode = node.get("dns");
    DnsSettings dns = dnsNode.isPresent() ? DnsSettings.read(dnsNode, dnsProviders) : usual.dns();
    brokenDns |= dnsNode.isPresent() && dns == null;
    List<ChallengeType> challenges = node.get("challenges").parseSome(ChallengeType::parse);
    return new Choice(
        node,
        node.get("issuer").choice(Issuer.AUTO),
        node.get("cert").isPresent() || node.get("key").isPresent() ? files(node) : null,
        challenges.isEmpty() && !dnsNode.isPresent() ? usual.challenges() : challenges,
        dns);
  }

  private CertificateFiles files(ConfigNode node) {
    Optional<Path> cert = node.get("cert").path();
    Optional<Path> key = node.get("key").isPresent() ? node.get("key").path() : cert;
    CertificateFiles files =
        new CertificateFiles(cert.orElse(Path.of("")), key.orElse(Path.of("")));
    try {
      if (cert.isPresent() && key.isPresent()) {
        Instant end = inFiles.computeIfAbsent(files, CertificateFiles::read).notAfter();
        if (end.isBefore(clock.instant())) {
          node.warn("the certificate in " + files.cert() + " expired on " + end);
        }
      }
    } catch (IllegalArgumentException e) {
      node.problem(String.valueOf(e.getMessage()));
    }
    return files;
  }

  private CertificateSource source(String host, Choice choice, AcmeCa ca) {
    boolean any = host.equals(SiteName.ANY_HOST);
    if (choice.files() != null) {
      CertifiedKey certified = inFiles.get(choice.files());
      if (certified != null && !any && !certified.covers(host)) {
        choice
            .node()
            .warn("the certificate in " + choice.files().cert() + " does not name " + host);
      }
      return choice.files();
    }
    boolean orderable = !any && ca.mayBeAskedFor(host);
    if (choice.issuer() == Issuer.ACME && !orderable) {
      choice
          .node()
          .problem(
              any
                  ? "no CA certifies every name; use `internal`, or cert and key"
                  : "Let's Encrypt cannot certify " + host + "; name another CA in tls.acme");
    }
    if (!orderable
        || choice.issuer() == Issuer.INTERNAL
        || (choice.issuer() == Issuer.AUTO && HostNames.isAddressOrLocalhost(host))) {
      return new CertificateSource.Local(any ? HOSTS_OF_ANY : List.of(host));
    }
    CertificateSource.Ordered ordered = new CertificateSource.Ordered(ca.directory(), host);
    orders.putIfAbsent(ordered, new AcmeSettings(ca, challenges(host, choice), choice.dns()));
    return ordered;
  }

  private List<ChallengeType> challenges(String host, Choice choice) {
    boolean address = IpAddress.parse(host).isPresent();
    List<ChallengeType> wanted = choice.challenges();
    if (wanted.isEmpty()) {
      wanted =
          !address && (choice.dns() != null || host.startsWith("*"))
              ? List.of(ChallengeType.DNS)
              : List.of(ChallengeType.HTTP, ChallengeType.TLS_ALPN);
    }
    List<ChallengeType> usable =
        wanted.stream().filter(type -> obstacle(type, host, choice) == null).distinct().toList();
    if (usable.isEmpty() && !brokenDns) {
      choice
          .node()
          .problem(
              "cannot order a certificate for %s: %s; or use `tls: internal`, or cert and key"
                  .formatted(host, obstacle(wanted.get(0), host, choice)));
    }
    return usable;
  }

  private @Nullable String obstacle(ChallengeType type, String host, Choice choice) {
    if (host.startsWith("*") && (type != ChallengeType.DNS || choice.dns() == null)) {
      return "a wildcard needs the dns-01 challenge, with a provider in tls.dns";
    }
    if (type != ChallengeType.HTTP && IpAddress.parse(host).isPresent()) {
      return "an IP address needs the http-01 challenge";
    }
    return switch (type) {
      case HTTP -> listen.http() == null ? "http-01 needs listen.http" : null;
      case TLS_ALPN -> null;
      case DNS -> choice.dns() == null ? "dns-01 needs a provider in tls.dns" : null;
    };
  }
}
