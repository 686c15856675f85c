package dev.gatehouse.system.tls;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gatehouse.testkit.TestGatehouse;
import java.security.cert.X509Certificate;
import java.time.Duration;
import javax.net.ssl.SSLException;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AcmeTest {
  private static final String CONFIG =
      """
      tls: { acme: '${CA}', acme_ca: pebble-root.pem, email: ops@example.com }
      sites:
        localhost: { respond: local, access: public }
      """;

  @RegisterExtension final TestGatehouse gate = new TestGatehouse();
  @AutoClose private Pebble pebble;

  @BeforeEach
  void startWithoutOrders() throws Exception {
    pebble = new Pebble(gate);
    pebble.startMockDns();
    gate.start(CONFIG);
  }

  @ParameterizedTest
  @ValueSource(strings = {"http-01", "tls-alpn-01"})
  void aCertificateIsIssuedRenewedAndKept(String challenge) throws Exception {
    Visitor visitor = pebble.start(gate.port(), gate.httpsPort());
    String config =
        CONFIG
            + "  app.test: { respond: hi, access: [{ deny: true }], tls: { challenges: %s } }"
                .formatted(challenge);
    gate.reload(config);
    X509Certificate first = visitor.awaitCertificate("app.test", null);
    assertThat(visitor.get("app.test").status()).isEqualTo(403);

    gate.clock().advance(mostOfTheLifeOf(first));
    X509Certificate second = visitor.awaitCertificate("app.test", first);

    assertThat(second.getPublicKey()).isNotEqualTo(first.getPublicKey());
    assertThat(pebble.provenAuthorizations()).isBetween(1, 2);
    assertThat(pebble.logged("Attempting to validate w/ HTTP") > 0)
        .isEqualTo(challenge.equals("http-01"));
    assertThat(pebble.logged("accounts in memory")).isEqualTo(1);
    assertThat(gate.certificateExpiries())
        .containsEntry("app.test", second.getNotAfter().toInstant());

    pebble.close();
    gate.start(config);
    assertThat(visitor.certificateOf("app.test")).isEqualTo(second);
  }

  static Duration mostOfTheLifeOf(X509Certificate certificate) {
    return Duration.between(
            certificate.getNotBefore().toInstant(), certificate.getNotAfter().toInstant())
        .multipliedBy(7)
        .dividedBy(10);
  }

  @Test
  void aCaThatIsDownStopsNothingAndIsTriedAgain() throws Exception {
    try (Logged logged = new Logged()) {
      gate.start(CONFIG + "  app.test: { respond: hi, access: public }");
      logged.await("no certificate for app.test: cannot reach " + pebble.url("/dir"));
    }
    assertThat(new Visitor(gate, gate.trust()).get("localhost").body()).isEqualTo("local");
    assertThat(gate.get("http://app.test/a?b").send().header("Location"))
        .matches("https://app.test(:\\d+)?/a\\?b");

    Visitor visitor = pebble.start(gate.port(), gate.httpsPort());
    gate.clock().advance(Duration.ofSeconds(3));

    visitor.awaitCertificate("app.test", null);
    assertThat(visitor.get("app.test").body()).isEqualTo("hi");
  }

  @Test
  void whenPort80LeadsElsewhereTlsAlpnTakesOverAndNoStrangerOrders() throws Exception {
    Visitor visitor = pebble.start(gate.app().port(), gate.httpsPort());
    gate.reload(
        CONFIG
            + "  app.test: { respond: hi, access: public }\n"
            + "  '*': { respond: any, access: public }");
    assertThatThrownBy(() -> visitor.certificateOf("stranger.test"))
        .isInstanceOf(SSLException.class);

    visitor.awaitCertificate("app.test", null);

    assertThat(gate.app().lastReceived().target()).startsWith("/.well-known/acme-challenge/");
    assertThat(pebble.logged("Added order")).isEqualTo(2);
    assertThat(pebble.logged("stranger")).isZero();
    assertThat(gate.get("http://app.test" + gate.app().lastReceived().target()).status())
        .isEqualTo(308);
  }
}
