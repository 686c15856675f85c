package dev.gatehouse.plugins.accounts;

import static org.assertj.core.api.Assertions.assertThat;

import com.microsoft.playwright.options.AriaRole;
import dev.gatehouse.testkit.TestApp;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class ConsoleTest extends ConsoleFixture {
  private static final String MARKUP = "<script>alert(1)</script><img src=x>";
  private static final String CONFIG =
      TEAM
          + ManagementTest.DOORS
          + """
          sites:
            'http://knock.test': { serve: door }
            tv.test:
              proxy: ${FILE_APP}
              access: [{ paths: /health, methods: GET, allow: public }, { allow: [door, password] }]
          """;

  @AutoClose private TestApp fileApp;
  private Client alice;

  @BeforeEach
  void start() throws IOException {
    fileApp = new TestApp();
    gate.variable("FILE_APP", fileApp.url());
    gate.start(CONFIG);
    alice = logIn("alice");
  }

  @Test
  void eachScreenIsAccessibleAndKeepsNamesAsText() throws IOException {
    alice.post("/proxies", site("app.test", "").replace("An app", MARKUP)).is(201);
    stranger.post("/auth/register", person("bob", "").replace("'N'", "'" + MARKUP + "'")).is(201);
    gate.reload(CONFIG.replace("users:\n", "users:\n  '=1+1': {}\n"));
    attempt("=1+1", "wrong").is(401);
    gate.post("http://knock.test/knock").header("X-Api-Key", "knock-key").send();
    gate.get("http://app.test/").send();
    openConsole();
    awaitHeading("Sign in");
    review("sign-in");
    signInAs("alice");

    see("1 person is waiting");
    review("overview");
    go("Sites");
    see(MARKUP);
    review("sites");
    follow("tv.test");
    see("comes from the config file");
    review("site-of-file");
    go("People");
    see(MARKUP);
    review("people");
    press("Approve bob");
    see(MARKUP + " is approved");
    assertThat(alice.get("/users").each("approved")).containsOnly(true);

    go("Share links");
    press("Share a site");
    field("Who is it for?").fill("=1+1");
    review("share");
    press("Make the link");
    String link = field("Link").inputValue();
    assertThat(gate.get(link).status()).isEqualTo(302);
    press("Done");
    see("made by alice");
    review("shares");
    press("Revoke the link for =1+1");
    press("Revoke link");
    see("Nothing is shared");
    assertThat(gate.get(link).status()).isEqualTo(403);

    go("Machine keys");
    review("keys");
    go("Knocks");
    review("knocks");
    press("Close 127.0.0.1");
    press("Close");
    see("No address is open");
    review("knocks-empty");

    go("Audit log");
    see(MARKUP);
    review("audit");
    assertThat(page.locator("main script, main img").count()).isZero();
    field("Search").fill("auth.failure");
    see("1 event shown");
    assertThat(Files.readString(page.waitForDownload(() -> press("Save as CSV")).path()))
        .contains(",\"'=1+1\",")
        .hasLineCount(2);
  }

  @Test
  void anOperatorEditsRulesAndAsksWhy() {
    alice
        .post(
            "/proxies",
            site(
                "app.test",
                "'access': [{'allow': 'password', 'preflight': true}], 'custom_headers': {'X-Tenant': 'one'}"))
        .is(201);
    openConsole();
    signInAs("oscar");
    go("Sites");
    assertThat(control(AriaRole.LINK, "People").count()).isZero();
    follow("An app");

    press("Add a rule");
    field("For these paths").first().fill("^(");
    field("Then").first().selectOption("deny");
    press("Save site");
    assertThat(page.getByRole(AriaRole.ALERT).textContent()).contains("paths");
    field("For these paths").first().fill("/private/* /backup");
    press("Move rule 1 down");
    press("Move rule 2 up");
    field("Or these groups").last().fill("family");
    press("Save site");
    see("app.test is live");

    Answer saved = alice.get("/proxies/1");
    assertThat(saved.data().get("access"))
        .isEqualTo(
            List.of(
                Map.of("paths", List.of("/private/*", "/backup"), "deny", true),
                Map.of(
                    "allow", List.of("password"), "groups", List.of("family"), "preflight", true)));
    assertThat(saved.text("custom_headers")).contains("X-Tenant=one");
    follow("An app");
    awaitHeading("An app");
    field("As user").fill("mel");
    press("Explain");
    see("Allowed by rule 2");
    review("site");
    field("URL").fill("http://app.test/private/x");
    press("Explain");
    see("Denied by rule 1");
  }

  @Test
  void anAdminAddsAndRemovesASiteAndAPerson() {
    alice.post("/users", person("bob", "").replace("'N'", "'Bob'")).is(201);
    openConsole();
    signInAs("alice");
    go("Sites");
    follow("Add a site");
    awaitHeading("Add a site");
    field("Hostname").fill("old.localhost");
    page.getByLabel("Pass requests on").press("ArrowRight");
    field("Target").fill("https://new.test");
    field("Then").selectOption("public");
    review("site-new");
    press("Save site");
    see("old.localhost is live");
    assertThat(gate.get("http://old.localhost/a?b").send().header("Location"))
        .isEqualTo("https://new.test/a?b");
    press("Turn off old.localhost");
    press("Turn off");
    control(AriaRole.BUTTON, "Turn on old.localhost").waitFor();
    assertThat(gate.get("http://old.localhost/").status()).isEqualTo(404);
    follow("old.localhost");
    press("Delete");
    press("Delete site");
    awaitHeading("Sites");
    assertThat(alice.get("/proxies").each("read_only")).containsOnly(true);

    Client bob = logIn("bob");
    go("People");
    follow("Bob");
    field("Role").selectOption("operator");
    press("Save");
    see("Saved");
    bob.get("/proxies").is(200);
    press("End the login on Unknown device");
    see("Not signed in anywhere");
    bob.me().is(401);
    press("Delete");
    press("Delete person");
    awaitHeading("People");
    assertThat(alice.get("/users").each("username")).doesNotContain("bob");
  }

  @Test
  void aLoginIsRefreshedUntilItEndsAndANewcomerWaits() {
    openConsole();
    signInAs("alice");
    awaitHeading("Overview");

    gate.clock().advance(Duration.ofMinutes(16));
    page.setViewportSize(375, 700);
    press("Menu");
    go("Sites");
    page.setViewportSize(1280, 860);
    gate.clock().advance(Duration.ofMinutes(16));
    press("Sign out");
    awaitHeading("Sign in");
    assertThat(gate.sql("SELECT id FROM accounts_logins"))
        .as("the login of this test's own client")
        .hasSize(1);

    follow("Ask for an account");
    field("Name").fill("Bob");
    field("Username").fill("bob");
    field("Email").fill("bob@example.com");
    field("Password").fill("first-secret");
    press("Register");
    awaitHeading("Nothing to manage yet");
    review("waiting");
    press("Change password");
    field("Current password").fill("first-secret");
    field("New password").fill("bob-secret");
    press("Change password");
    see("Password changed");
    logIn("alice").delete(logIn("bob").path()).is(200);
    press("Check again");
    awaitHeading("Sign in");
  }
}
