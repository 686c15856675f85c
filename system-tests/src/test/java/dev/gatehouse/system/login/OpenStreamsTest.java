package dev.gatehouse.system.login;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.testkit.Wire;
import java.io.IOException;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class OpenStreamsTest extends PeopleFixture {
  private String cookie;

  @BeforeEach
  void start() {
    gate.start(CONFIG);
    gate.app().echoUpgrades();
    cookie = signIn("alice", "alice-secret");
  }

  private Wire tunnel(String withCookie) throws IOException {
    return gate.get(APP + "/").cookie(withCookie).openTunnel();
  }

  private void assertClosesJustHers(Runnable change) throws IOException {
    try (Wire hers = tunnel(cookie);
        Wire other = tunnel(gate.signIn(AUTH, "password", "open sesame"))) {
      change.run();

      assertThat(hers.isClosedByPeer()).isTrue();
      other.send("x");
      assertThat(other.read(1)).isEqualTo("x");
    }
  }

  @Test
  void logoutClosesThemEvenAfterTheIdWasRenewed() throws IOException {
    assertClosesJustHers(
        () -> {
          String renewed =
              gate.post(AUTH + "/_login")
                  .cookie(cookie)
                  .form("password", "open sesame")
                  .send()
                  .cookie();
          gate.get(AUTH + "/_logout").cookie(renewed).send();
        });
  }

  @Test
  void disablingAUserFromAnotherProcessClosesThem() throws IOException {
    assertClosesJustHers(() -> setDisabled("alice", true));
  }

  @Test
  void changingTheCredentialClosesThem() throws IOException {
    assertClosesJustHers(() -> gate.reload(CONFIG.replace("alice-secret", "another-secret")));
  }

  @Test
  void aTightenedRuleClosesThem() throws IOException {
    assertClosesJustHers(
        () -> gate.reload(CONFIG.replace("allow: [members, family]", "allow: family")));
  }

  @Test
  void aPublicSiteThatTakesOverTheHostDoesNotKeepThemOpen() throws IOException {
    try (Wire hers = tunnel(cookie)) {
      gate.reload(
          CONFIG.replace("http://app.test:", "http://moved.test:")
              + "  'http://*': { respond: any, access: public }\n");

      assertThat(hers.isClosedByPeer()).isTrue();
    }
  }
}
