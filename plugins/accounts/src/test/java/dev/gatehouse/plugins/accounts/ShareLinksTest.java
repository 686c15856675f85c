package dev.gatehouse.plugins.accounts;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.testkit.Message;
import dev.gatehouse.testkit.Wire;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class ShareLinksTest extends AccountsFixture {
  private static final String APP = "http://app.test";
  private static final String RULES =
      "'access': [{'paths': '/open', 'allow': 'public'}, {'paths': '/admin/*', 'allow': 'password'}, {'allow': 'password', 'groups': 'family'}]";
  private static final String CONFIG =
      TEAM
          + """
          sites:
            'http://willing.test': { respond: hi, access: [password, share] }
            'http://closed.test': { respond: hi, access: password }
          """;

  private Client oscar;

  @BeforeEach
  void start() {
    gate.start(CONFIG);
    oscar = logIn("oscar");
    oscar.post("/proxies", site("app.test", RULES)).is(201);
  }

  private Answer share(String more) {
    return oscar.post("/shares", "{'hostname': 'app.test', " + more + "}");
  }

  private String follow(Answer share) {
    return gate.get(share.text("url")).send().cookie();
  }

  private int status(String path, String cookie) {
    return gate.get(APP + path).cookie(cookie).status();
  }

  @Test
  void aLinkOpensItsPathAndNothingElse() {
    Answer share = share("'path': '/albums/summer 24'");
    Message followed = gate.get(share.text("url")).send();
    String cookie = followed.cookie();

    assertThat(followed.header("Location")).isEqualTo("/albums/summer%2024");
    assertThat(followed.header("Set-Cookie")).contains("HttpOnly", "SameSite=Lax");
    assertThat(status("/albums/summer%2024/1.jpg", "theme=dark; " + cookie)).isEqualTo(200);
    assertThat(gate.app().lastReceived().header("Cookie")).isEqualTo("theme=dark");
    assertThat(gate.app().lastReceived().header("X-Forwarded-User")).isEqualTo("share:guest");
    for (String outside :
        List.of(
            "/",
            "/albums/summer%20245",
            "/albums/summer%2024/../x",
            "/albums/summer%2024/%2e%2e/x",
            "/albums/summer%2024/..;/x",
            "/albums/summer%2024%2F..%2Fx")) {
      assertThat(status(outside, cookie)).as(outside).isEqualTo(401);
    }
    assertThat(gate.get("http://willing.test/albums/summer%2024").cookie(cookie).status())
        .isEqualTo(401);
    assertThat(gate.get(share.text("url").replace("app.test", "willing.test")).status())
        .isEqualTo(403);

    String both = gate.get(share("'path': '/films/'").text("url")).cookie(cookie).send().cookie();
    assertThat(List.of(status("/albums/summer%2024", both), status("/films", both)))
        .containsOnly(200);
    assertThat(oscar.get("/shares").each("url")).hasSize(2).containsOnlyNulls();
  }

  @Test
  void aRuleForCertainPathsStillHolds() {
    String cookie = follow(share("'path': '/'"));

    assertThat(status("/anything", cookie)).isEqualTo(200);
    assertThat(status("/admin/users", cookie)).isEqualTo(401);
    assertThat(gate.get(APP).cookie(signIn(APP, "oscar")).status()).isEqualTo(403);
    share("'path': '/admin/users'").is(409, "keeps share links out");
    share("'path': '/open'").is(409, "public");
    List.of("a", "//other.test", "/a/../b", "/a?b", "/a/*")
        .forEach(path -> share("'path': '" + path + "'").is(400, "plain path"));
  }

  @Test
  void itEndsOnTimeOrWhenRevokedAndClosesItsStreams() throws IOException {
    Answer brief = share("'ttl': 60");
    Answer revoked = share("'label': 'Grandma'");
    String cookie = follow(brief);
    gate.app().echoUpgrades();

    try (Wire first = gate.get(APP).cookie(cookie).openTunnel();
        Wire second = gate.get(APP).cookie(follow(revoked)).openTunnel()) {
      oscar.delete("/shares/" + revoked.text("id")).is(200);
      assertThat(second.isClosedByPeer()).isTrue();
      first.send("x");
      assertThat(first.read(1)).isEqualTo("x");
      gate.clock().advance(Duration.ofSeconds(60));
      assertThat(first.isClosedByPeer()).isTrue();
    }
    assertThat(status("/", cookie)).isEqualTo(401);
    assertThat(gate.get(brief.text("url")).asBrowser().send().body())
        .contains("expired or was revoked");
    assertThat(oscar.get("/shares").items()).isEmpty();
  }

  @Test
  void itEndsForGoodWithItsSiteOrItsMaker() {
    String ofOldSite = follow(share("'path': '/'"));
    oscar.delete("/proxies/1").is(200);
    oscar.post("/proxies", site("app.test", RULES)).is(201);
    assertThat(status("/", ofOldSite)).isEqualTo(401);

    String ofPausedSite = follow(share("'path': '/'"));
    oscar.post("/proxies/2/disable", null).is(200);
    oscar.post("/proxies/2/enable", null).is(200);
    assertThat(status("/", ofPausedSite)).isEqualTo(401);

    String ofOscar = follow(share("'path': '/'"));
    Client alice = logIn("alice");
    String path = oscar.path();
    alice.put(path, "{'active': false}").is(200);
    alice.put(path, "{'active': true}").is(200);
    assertThat(status("/", ofOscar)).isEqualTo(401);

    String ofAlice = follow(alice.post("/shares", "{'hostname': 'app.test'}"));
    gate.reload(CONFIG.replace("role: admin", "role: none"));
    assertThat(status("/", ofAlice)).isEqualTo(401);
  }

  @Test
  void aSiteOfTheFileTakesAnAdminAndARuleThatAllowsLinks() {
    Client alice = logIn("alice");

    oscar.post("/shares", "{'hostname': 'willing.test'}").is(403);
    alice.post("/shares", "{'hostname': 'closed.test'}").is(409);
    alice.post("/shares", "{'hostname': 'unknown.test'}").is(404);
    assertThat(
            gate.get("http://willing.test/")
                .cookie(follow(alice.post("/shares", "{'hostname': 'willing.test'}")))
                .status())
        .isEqualTo(200);
    gate.reload(TEAM.replace("share: { type: share }", ""));
    share("'path': '/'").is(409, "type: share");
  }

  @Test
  void aLinkDoesNotOpenASiteOfTheFileThatTakesItsHost() {
    String cookie = follow(share("'path': '/'"));
    assertThat(status("/", cookie)).isEqualTo(200);

    gate.reload(CONFIG + "  'http://app.test': { respond: private, access: [password, share] }\n");

    assertThat(status("/", cookie)).isEqualTo(401);
  }

  @Test
  void aGuestGetsNoFileOutsideTheSharedPathByAnotherOfItsNames() throws IOException {
    Path root = gate.folder().resolve("www");
    Path album = Files.createDirectories(root.resolve("album"));
    Path diary = Files.createDirectories(root.resolve("diary"));
    for (String name : List.of("index.html", "album.html", "album/1.txt", "diary/day.txt")) {
      Files.writeString(root.resolve(name), name);
    }
    Files.createSymbolicLink(album.resolve("inside.txt"), album.resolve("1.txt"));
    Files.createSymbolicLink(album.resolve("outside.txt"), diary.resolve("day.txt"));
    Files.createSymbolicLink(album.resolve("index.html"), diary.resolve("day.txt"));
    Files.createSymbolicLink(album.resolve("folder"), diary);
    gate.reload(
        CONFIG
            + """
              'http://files.test':
                files: { root: www, fallback: index.html, extensions: html, list: true }
                access: [password, share]
            """);
    String site = "http://files.test";
    Client alice = logIn("alice");
    String guest = follow(alice.post("/shares", "{'hostname': 'files.test', 'path': '/album/'}"));
    String whole = follow(alice.post("/shares", "{'hostname': 'files.test'}"));
    String member = signIn(site, "oscar");
    List<String> outside =
        List.of(
            "/album/missing",
            "/album",
            "/album/",
            "/album/outside.txt",
            "/album/folder/",
            "/album/folder/day.txt");

    assertThat(gate.get(site + "/album/inside.txt").cookie(guest).send().body())
        .isEqualTo("album/1.txt");
    assertThat(outside)
        .allMatch(path -> gate.get(site + path).cookie(whole).status() == 200)
        .allMatch(path -> gate.get(site + path).cookie(member).status() == 200)
        .allMatch(path -> gate.get(site + path).cookie(guest).status() == 401);

    String elsewhere = follow(alice.post("/shares", "{'hostname': 'willing.test'}"));
    try (Wire wire = gate.connect()) {
      wire.send(
          "GET %s/album/outside.txt HTTP/1.1\r\nHost: willing.test\r\nCookie: %s; %s\r\n\r\n"
              .formatted(site, guest, elsewhere));
      assertThat(wire.readHead().status()).as("with another site's link and Host").isEqualTo(401);
    }
  }
}
