package dev.gatehouse.plugins.forwardauth;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.testkit.Call;
import dev.gatehouse.testkit.Message;
import dev.gatehouse.testkit.TestGatehouse;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ForwardAuthTest {
  private static final String AUTH = "http://auth.test";
  private static final String CONFIG =
      """
      trusted_proxies: [127.0.0.1]
      login: { host: "http://auth.test" }
      schemes:
        family: { type: password, passwords: ["plaintext:test123"] }
        office: { type: knock, api_keys: [{ name: phone, key: a-long-enough-knock-key, max_ttl: 3600 }] }
      services:
        checker: { type: forward-auth, allow: family }
      sites:
        http://auth.test: { serve: checker }
        http://knock.test: { serve: office }
        http://app.test:
          external: true
          access:
            - { paths: /internal/*, deny: true }
            - { paths: /open, allow: public }
            - { allow: family }
      """;

  @RegisterExtension final TestGatehouse gate = new TestGatehouse();

  @Test
  void saysThatItServesAndWhetherTheCallerIsSignedIn() {
    gate.start(CONFIG);
    assertThat(gate.get(AUTH + "/health").status()).isEqualTo(200);
    assertThat(gate.get(AUTH + "/").send().body()).isEqualTo("Not authenticated");
    assertThat(gate.get(AUTH + "/").asBrowser().send().body()).contains("href=\"/_login\"");
    String cookie = gate.signIn(AUTH, "password", "test123");
    assertThat(gate.get(AUTH + "/").cookie(cookie).send().body()).isEqualTo("Authenticated");
    assertThat(gate.post(AUTH + "/_auth").cookie(cookie).status()).isEqualTo(200);
    assertThat(gate.get(AUTH + "/_logout").cookie(cookie).send().body()).isEqualTo("Logged out");
    assertThat(gate.get(AUTH + "/_auth").cookie(cookie).status()).isEqualTo(401);
  }

  private Call ask(String host, String target) {
    return gate.get(AUTH + "/_auth")
        .header("Stargate-Password", "test123")
        .header("X-Forwarded-Host", host)
        .header("X-Forwarded-Uri", target);
  }

  @Test
  void aHostsOwnRulesAreNeverTradedForTheFallback() {
    gate.start(CONFIG);

    assertThat(ask("elsewhere.test", "/internal/x").status()).isEqualTo(200);
    assertThat(ask("app.test", "/x").status()).isEqualTo(200);
    for (String host :
        List.of(
            "app.test",
            "APP.test.:8443",
            "app.test:99999",
            "app.test:x",
            "app.test..",
            "",
            "elsewhere.test, app.test")) {
      assertThat(ask(host, "/internal/x").status()).as(host).isIn(401, 403);
      assertThat(ask(host, "/internal/x").from("127.0.0.2").status()).as(host).isIn(401, 403);
    }
    assertThat(ask("app.test", "/x").header("X-Forwarded-Uri", "/internal/x").status())
        .isEqualTo(403);
  }

  @Test
  void theUserHeaderCanBeRenamed() {
    gate.start(CONFIG + "identity_headers: { user: Remote-User }\n");

    Message allowed = ask("elsewhere.test", "/").send();

    assertThat(allowed.header("Remote-User")).isEqualTo("authenticated");
    assertThat(allowed.fields()).noneMatch(field -> field.startsWith("X-"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"caddy", "nginx"})
  void guardsAnAppBehindAnotherProxy(String name) throws IOException {
    gate.start(CONFIG);
    try (OtherProxy proxy = new OtherProxy()) {
      proxy.start(name, gate);
      refusesStrangers(proxy);
      keepsAScriptsPasswordFromTheApp(proxy);
      signsABrowserInAndOut(proxy);
      opensForAKnock(proxy);
    }
  }

  private void refusesStrangers(OtherProxy proxy) {
    assertThat(proxy.get("http://app.test/").status()).isEqualTo(401);
    assertThat(proxy.get("http://app.test/").header("X-Forwarded-Uri", "/open").status())
        .isEqualTo(401);
    assertThat(
            proxy
                .get("http://app.test/open/../internal/x")
                .header("Stargate-Password", "test123")
                .status())
        .isEqualTo(403);
    assertThat(gate.app().received()).isEmpty();
    assertThat(proxy.get("http://app.test/open").header("X-Forwarded-User", "root").status())
        .isEqualTo(200);
    assertThat(gate.app().lastReceived().headers("X-Forwarded-User")).allMatch(String::isEmpty);
  }

  private void keepsAScriptsPasswordFromTheApp(OtherProxy proxy) {
    assertThat(proxy.get("http://app.test/").header("Stargate-Password", "test123").status())
        .isEqualTo(200);
    assertThat(gate.app().lastReceived().header("Stargate-Password")).isNull();
  }

  private void signsABrowserInAndOut(OtherProxy proxy) {
    Message asked = proxy.get("http://app.test/photos?year=2020").asBrowser().send();
    assertThat(asked.status()).isEqualTo(302);
    assertThat(asked.header("Location")).startsWith(AUTH + "/_login?callback=app.test");
    Message signedIn =
        gate.post(requireNonNull(asked.header("Location")))
            .asBrowser()
            .form("password", "test123")
            .send();
    Message exchanged = proxy.get(requireNonNull(signedIn.header("Location"))).asBrowser().send();
    assertThat(exchanged.header("Location")).isEqualTo("http://app.test/photos?year=2020");

    assertThat(proxy.get("http://app.test/photos").cookie(exchanged.cookie()).status())
        .isEqualTo(200);
    assertThat(gate.app().lastReceived().headers("X-Forwarded-User"))
        .containsExactly("authenticated");
    gate.get(AUTH + "/_logout").cookie(signedIn.cookie()).send();
    assertThat(proxy.get("http://app.test/photos").cookie(exchanged.cookie()).status())
        .isEqualTo(401);
  }

  private void opensForAKnock(OtherProxy proxy) {
    assertThat(proxy.get("http://tv.test/").status()).isEqualTo(401);
    assertThat(
            gate.post("http://knock.test/knock")
                .from("127.0.0.2")
                .header("X-Api-Key", "a-long-enough-knock-key")
                .status())
        .isEqualTo(200);
    assertThat(proxy.get("http://tv.test/").status()).isEqualTo(200);
    assertThat(
            proxy
                .get("http://tv.test/")
                .from("127.0.0.3")
                .header("X-Forwarded-For", "127.0.0.2")
                .status())
        .isEqualTo(401);
  }
}
