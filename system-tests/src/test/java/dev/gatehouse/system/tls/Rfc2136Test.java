package dev.gatehouse.system.tls;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.testkit.TestGatehouse;
import java.security.cert.X509Certificate;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Against Knot DNS, which is also where the CA looks. */
class Rfc2136Test {
  private static final String KEY = "dGhlIHNlY3JldCBvZiB0aGlzIHRlc3QncyB6b25lIQ==";
  private static final String CONFIG =
      """
      tls:
        acme: ${CA}
        acme_ca: pebble-root.pem
        dns: { type: rfc2136, server: '${DNS}', resolvers: '${DNS}', key_name: acme, key: '%s' }
      sites:
        '*.corp.test': { respond: any, access: public }
        corp.test: { respond: apex, access: public }
        handed.corp.test: { respond: handed, access: public }
      """;

  @RegisterExtension final TestGatehouse gate = new TestGatehouse();
  @AutoClose private Pebble pebble;

  @SuppressWarnings("UnusedVariable") // JUnit closes it.
  @AutoClose
  private Tool knot;

  private Visitor visitor;

  @BeforeEach
  void startDnsAndCa() throws Exception {
    pebble = new Pebble(gate);
    Pki files = new Pki(gate.folder());
    files.write(
        "corp.test.zone",
        """
        $TTL 60
        @ SOA ns ops 1 60 60 60 60
        @ NS ns
        ns A 127.0.0.1
        _acme-challenge TXT other
        _acme-challenge.handed CNAME handed.proofs
        """);
    files.write(
        "knot.conf",
        """
        server:
          listen: 127.0.0.1@%d
          rundir: %s
        database:
          storage: %2$s
        key:
          - id: acme
            algorithm: hmac-sha256
            secret: %s
        acl:
          - id: acme
            key: acme
            action: update
        template:
          - id: default
            storage: %2$s
            acl: acme
            zonefile-sync: -1
        zone:
          - domain: corp.test
        """
            .formatted(pebble.dnsPort(), gate.folder(), KEY));
    knot =
        Tool.start(gate.folder(), "/usr/sbin/knotd -c knot.conf")
            .awaitOutput("[corp.test.] loaded");
    visitor = pebble.start(gate.app().port(), gate.app().port());
  }

  @Test
  void wildcardApexAndDelegatedNamesAreIssuedAndRenewedAndTheZoneIsLeftAsItWas() throws Exception {
    gate.start(CONFIG.formatted(KEY));
    Map<String, X509Certificate> first = new HashMap<>();
    for (String host : List.of("any.corp.test", "corp.test", "handed.corp.test")) {
      first.put(host, visitor.awaitCertificate(host, null));
    }
    assertThat(visitor.get("other.corp.test").body()).isEqualTo("any");

    gate.clock().advance(AcmeTest.mostOfTheLifeOf(first.get("corp.test")));
    first.forEach(visitor::awaitCertificate);

    assertThat(pebble.provenAuthorizations()).isBetween(3, 6);
    assertThat(
            Tool.run(
                gate.folder(),
                "dig +short @127.0.0.1 -p %d _acme-challenge.corp.test TXT"
                    .formatted(pebble.dnsPort())))
        .isEqualTo("\"other\"\n");
  }

  @Test
  void aWrongKeyIsNamedAsTheCauseAndNotShown() {
    String wrong = KEY.replace("dGhl", "AAAA");
    try (Logged logged = new Logged()) {
      gate.start(CONFIG.formatted(wrong));

      assertThat(logged.await("no certificate for corp.test"))
          .contains("_acme-challenge.corp.test", "check key_name, key and algorithm")
          .doesNotContain(wrong);
    }
  }
}
