package dev.gatehouse.system.machines;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.gatehouse.api.JsonBody;
import dev.gatehouse.api.Secrets;
import dev.gatehouse.testkit.Wire;
import java.io.IOException;
import java.time.Duration;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;

class BearerTokenTest extends VaultFixture {
  private static final String WITH_SECRET = "jwt_secret: " + JWT_SECRET + ",";

  private static String encoded(byte[] bytes) {
    return Base64.getUrlEncoder().withoutPadding().encodeToString(bytes);
  }

  private String made(String algorithm, String secret, long expiry, String moreClaims) {
    String claims =
        "{%s\"pub_key\":%s,\"exp\":%d}"
            .formatted(moreClaims, JsonBody.numbers(robot.publicKey()), expiry);
    String signed =
        encoded(("{\"alg\":\"" + algorithm + "\"}").getBytes(UTF_8))
            + "."
            + encoded(claims.getBytes(UTF_8));
    return signed
        + "."
        + encoded(HexFormat.of().parseHex(Secrets.hmacHex(secret.getBytes(UTF_8), signed)));
  }

  @Test
  void onlyALiveHs256TokenOfOurSecretAndPurposeCounts() {
    startSignedIn(config(WITH_SECRET, ""));
    assertThat(gate.get(VAULT + "/secrets").status()).isEqualTo(401);
    token = made("HS256", JWT_SECRET, now() + 60, "");
    assertThat(call("GET", "/secrets").status()).isEqualTo(200);
    for (String bad :
        List.of(
            made("none", JWT_SECRET, now() + 60, "").replaceFirst("[^.]*$", ""),
            made("none", JWT_SECRET, now() + 60, ""),
            made("HS256", JWT_SECRET, now() - 5, ""),
            made("HS256", "another", now() + 60, ""),
            made("HS256", JWT_SECRET, now() + 60, "\"sub\":\"alice\","),
            made("HS256", JWT_SECRET, now() + 60, "\"aud\":\"console\","),
            made("HS256", JWT_SECRET, now() + 60, "broken"),
            "..",
            "x")) {
      token = bad;
      assertThat(call("GET", "/secrets").status()).as(bad).isEqualTo(401);
      assertThat(call("POST", "/secrets").body("text/plain", "{").status()).isEqualTo(401);
      assertThat(app(bad).status()).isEqualTo(401);
    }
    assertThat(gate.app().received()).isEmpty();
  }

  @Test
  void aCachedTokenEndsOnTheSecond() {
    startSignedIn(config("", ""));
    gate.clock().advance(Duration.ofSeconds(59));
    assertThat(app(token).status()).isEqualTo(200);
    gate.clock().advance(Duration.ofSeconds(1));
    assertThat(app(token).send().header("WWW-Authenticate")).isEqualTo("Bearer");
    assertThat(call("GET", "/secrets").status()).isEqualTo(401);
  }

  @Test
  void aGeneratedSecretOutlivesARestart() {
    startSignedIn(config("", ""));
    gate.start(config("", ""));
    assertThat(app(token).status()).isEqualTo(200);
  }

  @Test
  void twoSchemesWithOneSecretAndOneKeyRefuseEachOthersTokens() {
    startSignedIn(
        config(WITH_SECRET, "")
            .replace(
                "services:",
                "  others: { %s type: ed25519, keys: '%s ci' }\nservices:"
                    .formatted(WITH_SECRET, robot.openSsh()))
            .replace("access: machines", "access: others"));
    assertThat(call("GET", "/secrets").status()).isEqualTo(200);
    assertThat(app(token).status()).isEqualTo(401);
  }

  @Test
  void theAppSeesTheLabelAndNeverTheToken() {
    startSignedIn(
        config("", "")
            .replace(
                "access: machines",
                "access: [{ paths: /open, allow: public }, { allow: machines }]"));
    assertThat(app(token).status()).isEqualTo(200);
    assertThat(gate.app().lastReceived().header("X-Forwarded-User")).isEqualTo("key:ci");
    assertThat(gate.app().lastReceived().header("Authorization")).isNull();
    gate.get("http://app.test/open").header("Authorization", "Bearer " + token).send();
    assertThat(gate.app().lastReceived().header("Authorization")).isNull();
    gate.get("http://app.test/open").header("Authorization", "Bearer the.apps.own").send();
    assertThat(gate.app().lastReceived().header("Authorization")).isEqualTo("Bearer the.apps.own");
  }

  @Test
  void aLabelNeverPassesForAUser() {
    startSignedIn(
        config("", "")
                .replace("services:", "  members: { type: password, users: true }\nservices:")
                .replace(
                    "access: machines", "access: [{ allow: [members, machines], users: [ci] }]")
            + "users: { ci: { password: 'plaintext:a long password' } }\n");
    assertThat(app(token).status()).isIn(401, 403);
    assertThat(gate.app().received()).isEmpty();
  }

  @Test
  void anOpenStreamOutlivesItsTokenAndEndsWithItsKey() throws IOException {
    String config =
        config("keys: '" + robot.openSsh() + " ci',", "") + "timeouts: { drain: 200ms }\n";
    gate.start(config.replace("keys:", "token_ttl: 1s, keys:"));
    gate.app().echoUpgrades();
    try (Wire wire = app(signIn(robot)).openTunnel()) {
      gate.clock().advance(Duration.ofSeconds(2));
      await()
          .during(Duration.ofMillis(800))
          .atMost(Duration.ofSeconds(30))
          .until(
              () -> {
                wire.send("x");
                return wire.read(1).equals("x");
              });
      gate.reload(config("", ""));
      assertThat(wire.isClosedByPeer()).isTrue();
    }
  }
}
