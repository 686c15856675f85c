package dev.gatehouse.system.login;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.testkit.Call;
import dev.gatehouse.testkit.Message;
import dev.gatehouse.testkit.TestGatehouse;
import java.net.URLEncoder;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class SingleSignOnTest {
  private static final String LOGIN = "http://auth.test/_login";
  private static final String CONFIG =
      """
      login: { host: auth.test, allowed_callbacks: [outside.test, "wiki.test:8443"] }
      schemes: { family: { type: password, passwords: "plaintext:test123" } }
      sites:
        http://app.test: { proxy: "${APP}", access: family }
        http://other.example: { proxy: "${APP}", access: family }
        http://*: { proxy: "${APP}", access: family }
      """;

  @RegisterExtension final TestGatehouse gate = new TestGatehouse();
  private final Browsing browser = new Browsing(gate);

  @BeforeEach
  void start() {
    gate.start(CONFIG);
  }

  private Call signInFor(String callback) {
    return gate.post(LOGIN).form("password", "test123", "callback", callback);
  }

  private void assertRefused(Message answer) {
    assertThat(answer.status()).isEqualTo(400);
    assertThat(answer.header("Location")).isNull();
    assertThat(answer.header("Set-Cookie")).isNull();
  }

  @Test
  void oneSignInServesUnrelatedDomainsAndOneLogoutEndsThemAll() {
    String first = "http://app.test:" + gate.port() + "/report?a=1&b=x%26y&c=p+q";
    browser.open(first);
    assertThat(browser.url()).startsWith("http://auth.test:" + gate.port() + "/_login?");
    browser.submit("family", "password", "test123");
    assertThat(browser.url()).isEqualTo(first);
    assertThat(browser.open("http://other.example/x").body()).isEqualTo("/x");

    browser.open("http://other.example/_logout");

    assertThat(gate.get("http://app.test/").cookie(browser.cookie("http://app.test")).status())
        .isEqualTo(401);
    assertThat(browser.open("http://auth.test/").body()).contains("Not signed in");
  }

  @Test
  void signInsBegunInSeveralTabsEachEndOnTheirOwnUrl() {
    browser.open(LOGIN + "?callback=outside.test");
    browser.open("http://other.example/second");

    browser.post(LOGIN, "password", "test123", "callback", "app.test", "return_to", "/first");
    assertThat(browser.url()).isEqualTo("http://app.test/first");
    browser.post(LOGIN, "password", "test123", "callback", "other.example", "return_to", "/second");
    assertThat(browser.url()).isEqualTo("http://other.example/second");
  }

  @Test
  void aTicketIsSpentOnceForAChildThatOpensOnlyItsHost() {
    Message signedIn = signInFor("app.test").send();
    String url = signedIn.header("Location");
    String ticket = url.substring(url.indexOf('=') + 1);
    assertThat(url).startsWith("http://app.test/_session_exchange?id=");
    assertThat(signedIn.cookie()).doesNotContain(ticket);
    assertThat(gate.get("http://app.test/").cookie("stargate_session_id=" + ticket).status())
        .isEqualTo(401);

    Message redeemed = gate.get(url).send();

    assertThat(redeemed.header("Location")).isEqualTo("/");
    assertThat(gate.get("http://app.test/").cookie(redeemed.cookie()).status()).isEqualTo(200);
    assertThat(gate.get("http://other.example/").cookie(redeemed.cookie()).status()).isEqualTo(401);
    assertThat(
            gate.get(LOGIN + "?callback=other.example")
                .cookie(redeemed.cookie())
                .send()
                .header("Location"))
        .isNull();
    assertRefused(gate.get(url).send());
  }

  @Test
  void aScriptThatAsksForJsonGetsTheExchangeUrl() {
    Message answer =
        signInFor("https://app.test/ignored?x").header("Accept", "application/json").send();

    assertThat(answer.status()).isEqualTo(200);
    assertThat(answer.json().get("redirect"))
        .asString()
        .startsWith("http://app.test/_session_exchange?id=");
  }

  @Test
  void aCallbackThatIsNotAllowedIsRefused() {
    for (String callback :
        List.of(
            "elsewhere.example",
            "wiki.test",
            "app.test:1",
            "app.test@elsewhere.example",
            "app.test\\x",
            "http://u@app.test")) {
      assertRefused(signInFor(callback).send());
      assertRefused(gate.get(LOGIN + "?callback=" + URLEncoder.encode(callback, UTF_8)).send());
    }
  }

  @Test
  void aTicketIsUsedUpByTheWrongHostByTimeAndByLogout() {
    String url = signInFor("app.test").send().header("Location");
    assertRefused(gate.get(url.replace("app.test", "wiki.test:8443")).send());
    assertRefused(gate.get(url).send());

    String late = signInFor("app.test").send().header("Location");
    gate.clock().advance(Duration.ofSeconds(60));
    assertRefused(gate.get(late).send());

    Message ended = signInFor("app.test").send();
    gate.get("http://auth.test/_logout").cookie(ended.cookie()).send();
    assertRefused(gate.get(ended.header("Location")).send());
  }

  @Test
  void onlyAScriptMayPresentItsOwnSessionId() {
    String cookie = gate.signIn("http://auth.test", "password", "test123");
    String exchange = "http://app.test/_session_exchange?id=";
    String id = cookie.substring(cookie.indexOf('=') + 1);

    assertThat(gate.get(exchange + id).send().cookie()).isEqualTo(cookie);
    assertRefused(gate.get(exchange + id).asBrowser().send());
    assertRefused(gate.get(exchange + "made-up").send());
    assertThat(gate.get(exchange).send().body()).isEqualTo("Missing session ID");
  }

  @Test
  void theCallbackCookieKeepsItsPortComesFirstAndIsCleared() {
    String cookie = gate.get(LOGIN + "?callback=wiki.test:8443").send().cookie();

    Message answer = signInFor("app.test").cookie(cookie).send();

    assertThat(answer.header("Location")).startsWith("http://wiki.test:8443/_session_exchange");
    assertThat(answer.headers("Set-Cookie"))
        .anyMatch(line -> line.startsWith("stargate_callback=;"));
  }

  @Test
  void aHostThatAnotherProxyServesRedeemsItsTicketHere() {
    gate.reload(CONFIG.replace("http://*", "http://spare.test") + "trusted_proxies: 127.0.0.1\n");
    String direct = signInFor("outside.test").send().header("Location");
    String relayed =
        signInFor("outside.test").send().header("Location").replace("outside.test", "auth.test");

    assertThat(gate.get(direct).send().cookie()).startsWith("stargate_session_id=");
    assertThat(gate.get(relayed).header("X-Forwarded-Host", "outside.test").send().cookie())
        .startsWith("stargate_session_id=");
    assertThat(gate.get("http://outside.test/").status()).isEqualTo(404);
  }

  /** One step of a browser's way, with these cookies. */
  private Message step(String url, String cookie) {
    return gate.get(url).asBrowser().header("Sec-Fetch-Site", "cross-site").cookie(cookie).send();
  }

  @Test
  void noLinkOfOneBrowsersWaySignsAnotherBrowserIn() {
    browser.open("http://other.example/");
    browser.submit("family", "password", "test123");

    for (Browsing visitor : List.of(browser, new Browsing(gate))) {
      for (int taken = 0; taken < 3; taken++) {
        Message answer = signInFor("app.test").send();
        List<String> cookiesByStep = List.of("a=b", answer.cookie());
        for (int i = 0; i < taken; i++) {
          answer = step(answer.header("Location"), cookiesByStep.get(i));
        }

        assertThat(visitor.open(answer.header("Location")).status()).isEqualTo(400);
        assertThat(visitor.text()).contains("another browser");
        assertThat(visitor.cookie("http://app.test")).doesNotContain("stargate_session_id");
      }
    }
  }

  @Test
  void tabsThatRedeemTicketsAtOneMomentAllGetIn() {
    String session = gate.signIn("http://auth.test", "password", "test123");
    List<Message> tabs =
        Stream.generate(() -> step(LOGIN + "?callback=app.test", session))
            .limit(2)
            .map(sent -> step(sent.header("Location"), "a=b"))
            .toList();
    String marks = tabs.get(0).cookie() + "; " + tabs.get(1).cookie();

    assertThat(tabs.get(0).cookie().split("=", 2)[0])
        .isNotEqualTo(tabs.get(1).cookie().split("=", 2)[0]);
    for (Message tab : tabs) {
      Message redeemed = step(step(tab.header("Location"), session).header("Location"), marks);
      assertThat(gate.get("http://app.test/").cookie(redeemed.cookie()).status()).isEqualTo(200);
    }
  }

  @Test
  void aBrowserIsNotSentToAHostThatAnyoneCanName() {
    Message signedIn =
        gate.post("http://anyones.example/_login")
            .form("password", "test123", "callback", "app.test")
            .send();

    assertRefused(step(signedIn.header("Location"), "a=b"));
  }
}
