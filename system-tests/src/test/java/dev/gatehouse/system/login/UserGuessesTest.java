package dev.gatehouse.system.login;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.testkit.Call;
import dev.gatehouse.testkit.Message;
import dev.gatehouse.testkit.TestGatehouse;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The limit on wrong passwords for one name, from any number of addresses. */
class UserGuessesTest {
  private static final String APP = "http://app.test";
  private static final String LISTED = "http://listed.test";
  private static final String RIGHT = "the right one";
  private static final String USUAL =
      """
      users:
        alice: { email: alice@example.com, role: admin, password: "plaintext:the right one" }
        bob: { password: "plaintext:the right one" }
      schemes:
        members: { type: password, users: true, basic: true }
        listed: { type: basic, users: [{ name: carol, password: "plaintext:the right one" }] }
        console: { type: accounts }
        codes: { type: otp, debug: true, limits: { attempts: 1 } }
      sites:
        http://app.test: { respond: hi, access: members }
        http://listed.test: { respond: hi, access: listed }
        http://codes.test: { respond: hi, access: codes }
        http://console.test: { serve: console }
      """;
  private static final String STRICT = USUAL + "login: { user_guesses: { count: 3 } }\n";

  @RegisterExtension final TestGatehouse gate = new TestGatehouse();
  private int addressesUsed;

  private String newAddress() {
    return "127.0.1." + ++addressesUsed;
  }

  private Call form(String name, String password) {
    return gate.post(APP + "/_login")
        .from(newAddress())
        .form("username", name, "password", password);
  }

  private Call basic(String site, String name, String password) {
    String pair = Base64.getEncoder().encodeToString((name + ":" + password).getBytes(UTF_8));
    return gate.get(site).from(newAddress()).header("Authorization", "Basic " + pair);
  }

  private Call api(String name, String password) {
    return gate.post("http://console.test/api/auth/login")
        .from(newAddress())
        .json("{\"identifier\": \"%s\", \"password\": \"%s\"}".formatted(name, password));
  }

  private List<Call> eachWay(String name, String password) {
    return List.of(form(name, password), basic(APP, name, password), api(name, password));
  }

  @Test
  void manyAddressesShareSixtyGuessesAnHourOfWhichOneAddressGetsAQuarter() {
    gate.start(USUAL + "login: { guesses: { count: 100 } }\n");
    assertThat(basic(LISTED, "carol", RIGHT).from("127.0.0.2").status()).isEqualTo(200);

    assertThat(
            IntStream.range(0, 20)
                .map(i -> basic(LISTED, "carol", "no").from("127.0.0.3").status()))
        .filteredOn(status -> status == 401)
        .hasSize(15);
    assertThat(IntStream.range(0, 50).map(i -> basic(LISTED, "carol", "no").status()))
        .containsOnly(401, 429)
        .filteredOn(status -> status == 401)
        .hasSize(45);

    assertThat(basic(LISTED, "carol", RIGHT).status()).as("remembered").isEqualTo(429);
    assertThat(basic(LISTED, "carol", RIGHT).from("127.0.0.2").status()).isEqualTo(200);
    gate.clock().advance(Duration.ofHours(1));
    assertThat(basic(LISTED, "carol", RIGHT).status()).isEqualTo(200);
  }

  @Test
  void allWaysInShareTheLimitAndItTreatsAnUnknownNameAlike() {
    gate.start(STRICT);

    for (String name : List.of("alice", "nobody")) {
      assertThat(eachWay(name, "no")).allMatch(call -> call.status() == 401);
      for (Call call : eachWay(name.toUpperCase(Locale.ROOT), RIGHT)) {
        Message refused = call.send();
        assertThat(refused.status()).isEqualTo(429);
        assertThat(Long.parseLong(refused.header("Retry-After"))).isBetween(3000L, 3600L);
      }
    }
    assertThat(form("alice@example.com", "no").status()).as("not tied to a name").isEqualTo(401);
    assertThat(eachWay("bob", RIGHT)).allMatch(call -> call.status() == 200);
    assertThat(form("bob", RIGHT).status()).as("right ones are free").isEqualTo(200);
  }

  private String browserOf(Call signIn) {
    String cookie = signIn.asBrowser().send().headers("Set-Cookie").get(1);
    assertThat(cookie).startsWith("gatehouse_browser=").contains("Path=/_login;", "HttpOnly");
    return cookie.split(";", 2)[0];
  }

  @Test
  void aBrowserOrAddressThatSignedInBeforeHasItsOwnGuessesAfterARestartToo() {
    gate.start(STRICT);
    String hers = browserOf(form("alice", RIGHT).from("127.0.0.2"));
    String his = browserOf(form("bob", RIGHT).from("127.0.0.3"));
    gate.stop();
    gate.start(STRICT);
    eachWay("alice", "no").forEach(Call::send);

    assertThat(form("alice", RIGHT).from("127.0.0.3").cookie(his).status()).isEqualTo(429);
    assertThat(eachWay("alice", RIGHT)).allMatch(call -> call.from("127.0.0.2").status() == 200);

    eachWay("alice", "no").forEach(call -> call.from("127.0.0.2").send());
    assertThat(form("alice", RIGHT).from("127.0.0.2").status()).isEqualTo(429);
    assertThat(form("alice", RIGHT).cookie(hers).status()).isEqualTo(200);

    gate.clock().advance(Duration.ofDays(91));
    eachWay("alice", "no").forEach(Call::send);
    assertThat(form("alice", RIGHT).cookie(hers).status()).isEqualTo(429);
  }

  @Test
  void onlyTheTwentyNewestAddressesOfANameAreKept() {
    gate.start(STRICT);
    for (int i = 0; i < 21; i++) {
      assertThat(basic(LISTED, "carol", RIGHT).status()).isEqualTo(200);
      gate.clock().advance(Duration.ofSeconds(1));
    }
    IntStream.range(0, 3).forEach(i -> basic(LISTED, "carol", "no").send());

    assertThat(basic(LISTED, "carol", "no").from("127.0.1.1").status()).isEqualTo(429);
    assertThat(basic(LISTED, "carol", "no").from("127.0.1.2").status()).isEqualTo(401);
  }

  private Message askForCode(String address) {
    return gate.post("http://codes.test/_send_verify_code")
        .from(address)
        .form("mail", "alice@example.com")
        .send();
  }

  private int enter(Message sent, Object code, String address) {
    String challenge = sent.json().get("challenge_id").toString();
    return gate.post("http://codes.test/_login")
        .from(address)
        .form("mail", "alice@example.com", "challenge_id", challenge, "code", code.toString())
        .status();
  }

  @Test
  void aStrangersWrongCodesDoNotStopThoseOfAnAddressThatSignedInBefore() {
    gate.start(USUAL);
    form("alice", RIGHT).from("127.0.0.2").send();

    assertThat(enter(askForCode("127.0.0.3"), "0000000", "127.0.0.3")).isEqualTo(401);

    Message hers = askForCode("127.0.0.2");
    assertThat(hers.status()).isEqualTo(200);
    assertThat(enter(hers, hers.json().get("debug_code"), "127.0.0.2")).isEqualTo(200);
    gate.clock().advance(Duration.ofMinutes(2));
    assertThat(askForCode("127.0.0.4").status()).isEqualTo(429);
  }
}
