package dev.gatehouse.plugins.accounts;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.gatehouse.testkit.TestApp;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class SitesTest extends AccountsFixture {
  private static final String CONFIG =
      withOptions(TEAM, "folders: .")
          + """
          login: { host: 'http://auth.test' }
          sites: { 'http://file.test': { proxy: '${FILE_APP}', access: password } }
          """;

  @AutoClose private TestApp fileApp;
  private Client oscar;

  @BeforeEach
  void start() throws IOException {
    fileApp = new TestApp();
    gate.variable("FILE_APP", fileApp.url());
    gate.start(CONFIG);
    oscar = logIn("oscar");
  }

  private static String other(String type, String host, String block) {
    return "{'type': '%1$s', 'name': 'n', 'hostname': '%2$s', 'ssl_enabled': false, 'access': 'public', '%1$s': %3$s}"
        .formatted(type, host, block);
  }

  private int statusOf(String url) {
    return gate.get(url).status();
  }

  @Test
  void eachChangeIsLiveWhenItIsAnswered() {
    Answer made =
        oscar.post(
            "/proxies",
            site("App.test", "'access': 'public', 'custom_headers': {'X-Tenant': 'one'}"));
    String path = "/proxies/" + made.text("id");
    assertThat(made.data()).containsEntry("hostname", "app.test").containsEntry("is_active", true);
    assertThat(OpenApi.map(made.data().get("created_by"))).containsEntry("name", "oscar");
    assertThat(statusOf("http://app.test/")).isEqualTo(200);
    assertThat(gate.app().lastReceived().header("X-Tenant")).isEqualTo("one");

    oscar.post(path + "/disable", null).is(200);
    assertThat(statusOf("http://app.test/")).isEqualTo(404);
    oscar.post("/proxies", site("app.test", "")).is(409);
    String moved =
        site(
            "new.test",
            "'ssl_forced': false, 'access': [{'paths': '/in/*', 'deny': true}, {'allow': 'public'}], 'routes': [{'paths': '/ping', 'respond': 'pong'}], 'custom_headers': {'response': {'X-From': 'gate'}}");
    assertThat(oscar.put(path, moved.replace("'ssl_enabled': false, ", "")).data())
        .containsEntry("is_active", false)
        .containsEntry("ssl_enabled", false)
        .containsEntry("ssl_forced", true);
    oscar.post(path + "/enable", null).is(200);
    gate.reload(CONFIG);
    assertThat(statusOf("http://new.test/in/x")).isEqualTo(403);
    assertThat(gate.get("http://new.test/ping").send().body()).isEqualTo("pong");
    assertThat(gate.get("http://new.test/").send().header("X-From")).isEqualTo("gate");

    oscar.put(path, site("new.test", "'access': 'pasword'")).is(400, "did you mean");
    assertThat(statusOf("http://new.test/")).isEqualTo(200);
    oscar.delete(path).is(200);
    assertThat(statusOf("http://new.test/")).isEqualTo(404);
    oscar.get(path).is(404);
    oscar.get("/proxies/abc").is(400);
    assertThat(oscar.post("/proxies", site("app.test", "")).text("id"))
        .isNotEqualTo(made.text("id"));
  }

  @Test
  void withNoAccessOnlyAdminsAndOperatorsEnter() {
    oscar.post("/proxies", site("app.test", "")).is(201);

    assertThat(gate.get("http://app.test/").asBrowser().status()).isEqualTo(302);
    assertThat(oscar.bearing(gate.get("http://app.test/")).status()).isEqualTo(200);
    assertThat(gate.get("http://app.test/").cookie(signIn("http://auth.test", "alice")).status())
        .isEqualTo(200);
    assertThat(logIn("mel").bearing(gate.get("http://app.test/")).status()).isEqualTo(403);
  }

  @Test
  void httpsIsOnAndForcedUnlessItIsTurnedOff() {
    String secure = site("one.test", "'access': 'public'").replace("'ssl_enabled': false, ", "");
    oscar.post("/proxies", secure).is(201);
    String both =
        "/proxies/"
            + oscar
                .post("/proxies", secure.replace("'one.test'", "'two.test', 'ssl_forced': false"))
                .text("id");

    assertThat(statusOf("http://one.test/")).isEqualTo(308);
    assertThat(statusOf("http://two.test/")).isEqualTo(200);
    await()
        .atMost(Duration.ofSeconds(30))
        .untilAsserted(
            () ->
                assertThat(oscar.get("/certificates").each("expires_at"))
                    .hasSize(2)
                    .doesNotContainNull());
    oscar.put(both, site("two.test", "'access': 'public'")).is(200);
    assertThat(oscar.get("/certificates").each("host")).containsExactly("one.test");
  }

  @Test
  void aSiteWhosePortCannotBeOpenedIsNotKept() throws IOException {
    try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      gate.start(
          CONFIG
              + "listen: { http: '127.0.0.1:0', admin: '127.0.0.1:0', https: '127.0.0.1:"
              + taken.getLocalPort()
              + "' }");

      oscar
          .post("/proxies", site("app.test", "").replace("false", "true"))
          .is(409, String.valueOf(taken.getLocalPort()));
      assertThat(oscar.get("/proxies").each("hostname")).containsExactly("file.test");
    }
  }

  @Test
  void redirectsAndFoldersAreServed() throws IOException {
    Files.writeString(
        Files.createDirectory(gate.folder().resolve("www")).resolve("home.html"), "home");
    oscar
        .post(
            "/proxies",
            other(
                "redirect",
                "all.test",
                "{'target': 'https://new.test/v2/', 'status_code': 308, 'preserve_path': true, 'preserve_query': true}"))
        .is(201);
    oscar
        .post("/proxies", other("redirect", "bare.test", "{'target': 'https://new.test'}"))
        .is(201);
    oscar
        .post(
            "/proxies",
            other(
                "redirect", "query.test", "{'target': 'https://new.test', 'preserve_query': true}"))
        .is(201);
    oscar
        .post(
            "/proxies",
            other(
                "static",
                "www.test",
                "{'root_path': 'www', 'index_file': 'home.html', 'try_files': ['{path}', 'home.html']}"))
        .is(201);

    assertThat(statusOf("http://all.test/")).isEqualTo(308);
    Map.of(
            "all.test/a?b=c",
            "/v2/a?b=c",
            "all.test/a",
            "/v2/a",
            "bare.test/a?b=c",
            "",
            "query.test/a?b=c",
            "/?b=c")
        .forEach(
            (asked, rest) ->
                assertThat(gate.get("http://" + asked).send().header("Location"))
                    .isEqualTo("https://new.test" + rest));
    assertThat(gate.get("http://www.test/").send().body()).isEqualTo("home");
    assertThat(gate.get("http://www.test/deep/link").send().body()).isEqualTo("home");
  }

  @Test
  void healthChecksShowInTheUpstreamsHealth() {
    gate.app().script((head, wire) -> wire.send("HTTP/1.1 500 Down\r\nContent-Length: 0\r\n\r\n"));
    oscar
        .post(
            "/proxies",
            site(
                "app.test",
                "'load_balancing': {'strategy': 'least_conn', 'health_checks': {'enabled': true, 'path': '/up', 'interval': '30s'}}"))
        .is(201);

    await()
        .atMost(Duration.ofSeconds(30))
        .untilAsserted(
            () ->
                assertThat(oscar.get("/upstreams").items())
                    .anySatisfy(
                        one ->
                            assertThat(one)
                                .containsEntry("address", gate.app().url())
                                .containsEntry("healthy", false)));
    assertThat(gate.app().lastReceived().target()).isEqualTo("/up");
  }

  @Test
  void theListIsSearchedSortedAndPagedAndHoldsTheFilesSitesReadOnly() {
    for (String host : List.of("b.test", "a.test", "c.test")) {
      gate.clock().advance(Duration.ofSeconds(1));
      oscar
          .post(
              "/proxies",
              host.startsWith("c")
                  ? other("redirect", host, "{'target': 'https://x.test'}")
                  : site(host, ""))
          .is(201);
    }
    oscar.post("/proxies/1/disable", null).is(200);

    assertThat(oscar.get("/proxies").each("hostname"))
        .containsExactly("c.test", "a.test", "b.test", "file.test");
    Answer page = oscar.get("/proxies?sort=hostname&order=asc&limit=3&page=2");
    assertThat(page.data()).containsEntry("total", 4L).containsEntry("total_pages", 2L);
    assertThat(oscar.get("/proxies?search=AN+APP&status=active").each("hostname"))
        .containsExactly("a.test");
    assertThat(oscar.get("/proxies?type=redirect").each("hostname")).containsExactly("c.test");
    assertThat(oscar.get("/proxies/stats").data())
        .isEqualTo(
            Map.of(
                "total",
                4L,
                "active",
                3L,
                "inactive",
                1L,
                "by_type",
                Map.of("reverse_proxy", 3L, "redirect", 1L)));
    List.of("limit=101", "page=0", "sort=x", "status=on")
        .forEach(query -> oscar.get("/proxies?" + query).is(400));
    String ofFile = "/proxies/" + page.each("id").get(0);
    assertThat(oscar.get(ofFile).data())
        .containsEntry("read_only", true)
        .containsEntry("access", List.of(Map.of("allow", List.of("password"))));
    oscar.put(ofFile, site("file.test", "")).is(409, "config file");
    oscar.post(ofFile + "/disable", null).is(409);
    oscar.delete(ofFile).is(409);
  }

  @Test
  void aBadValueIsNamedAndNothingIsStored() {
    String good = site("app.test", "");
    Map.of(
            good.replace("127.0.0.1", "a b"), "upstreams[0].host",
            good.replaceFirst("'port': \\d+", "'port': 70000"), "upstreams[0].port",
            good.replace("'http'", "'ftp'"), "upstreams[0].scheme",
            good.replace("reverse_proxy", "static"), "static is required",
            site("app.test:8080", ""), "hostname",
            site("app.test", "'block_exploits': true"), "block_exploits",
            site("app.test", "'custom_headers': {'X-A': 'a\\r\\nb'}"), "X-A",
            site("app.test", "'access': []"), "access",
            other("redirect", "app.test", "{'target': 'https://x.test', 'status_code': 200}"),
                "status_code",
            other("static", "app.test", "{'root_path': 'www', 'template_rendering': true}"),
                "template_rendering")
        .forEach((body, named) -> oscar.post("/proxies", body).is(400, named));

    assertThat(oscar.get("/proxies").items()).hasSize(1);
  }

  @Test
  void anOperatorGainsNothingByWayOfASite() {
    String port = "'port': " + gate.app().port();
    oscar.post("/proxies", site("file.test", "")).is(409, "config file");
    oscar.post("/proxies", site("auth.test", "")).is(409, "login host");
    Map.of(
            site("a.test", "").replace(port, "'port': " + gate.adminPort()), "Gatehouse itself",
            site("a.test", "")
                    .replace(port, "'port': " + fileApp.port())
                    .replace("127.0.0.1", "localhost"),
                "upstream of a site in the config file",
            site("a.test", "'custom_headers': {'X_Forwarded_User': 'alice'}"), "who is asking",
            site("a.test", "'routes': [{'paths': '/x', 'proxy': 'unix:app.sock'}]"), "socket",
            site(
                    "a.test",
                    "'routes': [{'paths': '/x', 'proxy': {'to': 'https://127.0.0.1:%d', 'tls': {'ca': 'ca.pem'}}}]"
                        .formatted(gate.app().port())),
                "name a file",
            site("a.test", "'routes': [{'paths': '/x', 'serve': 'console'}]"),
                "only a site in the config file",
            other("static", "a.test", "{'root_path': 'data'}"), "own data",
            other("static", "a.test", "{'root_path': '..'}"), "only what is below")
        .forEach((body, reason) -> oscar.post("/proxies", body).is(400, reason));

    oscar
        .post(
            "/proxies",
            site("a.test", "'access': 'public', 'routes': [{'paths': '/x', 'respond': '${APP}'}]"))
        .is(201);
    assertThat(gate.get("http://a.test/x").send().body()).isEqualTo("${APP}");
  }

  @Test
  void aSiteThatTheConfigNoLongerAllowsIsClosedAndSaysWhy() {
    gate.reload(CONFIG.replace("  share:", "  staff: { type: password, users: true }\n  share:"));
    String path =
        "/proxies/" + oscar.post("/proxies", site("app.test", "'access': 'staff'")).text("id");

    gate.reload(CONFIG);

    assertThat(statusOf("http://app.test/")).isEqualTo(404);
    assertThat(oscar.get(path).text("problems")).contains("unknown scheme");
    oscar.post(path + "/disable", null).is(200);
  }
}
