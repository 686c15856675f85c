package dev.gatehouse.plugins.accounts;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.testkit.Call;
import dev.gatehouse.testkit.Wire;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class TokensTest extends AccountsFixture {
  private static final String CONFIG =
      TEAM
          + "sites: { 'http://app.test': { proxy: '${APP}', access: console }, 'http://manage.test': { serve: console } }";

  @BeforeEach
  void start() {
    gate.start(CONFIG);
  }

  @Test
  void aRuleCanAllowThemAndTheAppNeverSeesOne() throws IOException {
    Client mel = logIn("mel");
    String other = logIn("alice").access();
    String signature = mel.access().substring(mel.access().lastIndexOf('.'));

    assertThat(mel.bearing(gate.get("http://app.test/")).status()).isEqualTo(200);
    assertThat(gate.app().lastReceived().header("X-Forwarded-User")).isEqualTo("mel");
    assertThat(gate.app().lastReceived().header("Authorization")).isNull();
    for (String bad :
        List.of(
            mel.refresh(),
            other.substring(0, other.lastIndexOf('.')) + signature,
            mel.access().replace(signature, "."),
            "")) {
      assertThat(new Client(gate, bad, null).bearing(gate.get("http://app.test/")).status())
          .isEqualTo(401);
    }
    gate.app().echoUpgrades();
    try (Wire open = mel.bearing(gate.get("http://app.test/")).openTunnel()) {
      mel.post("/auth/logout", null).is(200);
      assertThat(open.isClosedByPeer()).isTrue();
    }
  }

  @Test
  void aSiteCanServeTheApiAndNeitherPlaceTakesAnotherSitesRequests() {
    Client alice = logIn("alice");

    assertThat(alice.bearing(gate.get("http://manage.test/api/users")).status()).isEqualTo(200);
    assertThat(gate.get("http://manage.test/").send().header("Content-Security-Policy"))
        .contains("default-src 'none'")
        .doesNotContain("unsafe");
    assertThat(
            alice
                .bearing(gate.get("http://manage.test/api/users"))
                .header("Origin", "http://other.test")
                .status())
        .isEqualTo(403);
    assertThat(alice.call("GET", "/api/users").header("Sec-Fetch-Site", "cross-site").status())
        .isEqualTo(403);
    assertThat(new Call(gate.adminPort(), "GET", "http://rebound.test/api/status").status())
        .isEqualTo(403);
    assertThat(alice.call("GET", "/console/../openapi.yaml").status()).isEqualTo(404);
  }

  @Test
  void aServingSitesOwnRulesComeFirst() {
    gate.reload(CONFIG.replace("serve: console", "serve: console, access: password"));
    Client alice = logIn("alice");
    String cookie = signIn("http://manage.test", "mel");

    assertThat(alice.bearing(gate.get("http://manage.test/api/users")).status()).isEqualTo(401);
    assertThat(gate.get("http://manage.test/api/users").cookie(cookie).status()).isEqualTo(401);
    assertThat(alice.bearing(gate.get("http://manage.test/api/users")).cookie(cookie).status())
        .isEqualTo(200);
  }

  @Test
  void logoutRevokesOnlyWhatItIsGivenOfItsOwnUser() {
    Client mel = logIn("mel");
    Client alice = logIn("alice");

    mel.post("/auth/logout", "{'refresh_token': '" + alice.refresh() + "'}").is(200);
    mel.post("/auth/logout", null).is(401);
    alice.post("/auth/logout", "not JSON").is(200);

    alice.refreshing().is(200);
    mel.refreshing().is(200);
  }

  @Test
  void eachRotationStartsANewWeek() {
    Client mel = logIn("mel");
    for (int i = 0; i < 2; i++) {
      gate.clock().advance(Duration.ofDays(6));
      mel = mel.with(mel.refreshing());
    }

    gate.clock().advance(Duration.ofDays(7));
    mel.refreshing().is(401);
  }

  @Test
  void aNewPasswordOrDeletionEndsAllTokens() {
    Client alice = logIn("alice");
    Client bob = registered("bob");
    String path = bob.path();

    bob.post(
            "/auth/change-password",
            "{'current_password': 'wrong', 'new_password': 'second-secret'}")
        .is(401);
    bob.post(
            "/auth/change-password",
            "{'current_password': 'bob-secret', 'new_password': 'second-secret'}")
        .is(200);
    bob.me().is(401);
    bob.refreshing().is(401);

    bob = bob.with(attempt("bob", "second-secret"));
    alice.post(path + "/password", "{'password': 'bob-secret'}").is(200);
    bob.me().is(401);

    bob = logIn("bob");
    alice.delete(path).is(200);
    bob.me().is(404, "NOT_FOUND");
    bob.get("/proxies").is(401);
    bob.refreshing().is(401);
  }

  @Test
  void onlyFailedLoginsCountAgainstAnAddress() {
    gate.reload(CONFIG + "\nlogin: { guesses: { count: 2 } }");
    for (int i = 0; i < 3; i++) {
      logIn("mel");
    }
    attempt("mel", "wrong").is(401);
    attempt("nobody", "wrong").is(401);

    assertThat(attempt("mel", "mel-secret").is(429).message().header("Retry-After"))
        .isEqualTo("60");
    gate.clock().advance(Duration.ofSeconds(61));
    logIn("mel").me().is(200);
  }
}
