package dev.gatehouse.system.access;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.gatehouse.api.User;
import dev.gatehouse.core.users.Profile;
import dev.gatehouse.core.users.UserChanges;
import dev.gatehouse.testkit.TestGatehouse;
import dev.gatehouse.testkit.Wire;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * An event loop reuses one object for the evidence of its requests, and keeps each user's
 * principal. Requests on one connection share a loop, as those from a proxy in front do.
 */
class SharedLoopTest {
  private static final String CONFIG =
      """
      users:
        alice: { groups: [admins], password: "plaintext:alice-secret" }
        bob: { password: "plaintext:bob-secret" }
      schemes:
        members: { type: password, users: true }
        s: { type: scripted }
      sites:
        http://app.test:
          proxy: ${APP}
          access:
            - { paths: /open, allow: public }
            - { paths: /admin, allow: members, groups: admins }
            - { paths: /members, allow: members }
            - { paths: /both, allow: { all: [members, s] } }
            - { allow: [members, s] }
      """;

  /** A request, and the status with the user whom the app is told of, if it is reached. */
  private record Step(String path, String headers, String answer) {}

  @RegisterExtension final TestGatehouse gate = new TestGatehouse();
  private Wire wire;
  private String alice;
  private String bob;

  @BeforeEach
  void start() throws IOException {
    gate.start(CONFIG);
    alice = signIn("alice");
    bob = signIn("bob");
    wire = gate.connect();
  }

  @AfterEach
  void close() throws IOException {
    wire.close();
  }

  private String signIn(String name) {
    String cookie = gate.signIn("http://app.test", "username", name, "password", name + "-secret");
    return "Cookie: " + cookie + "\r\n";
  }

  private static String scheme(String script) {
    return "X-As-s: " + script + "\r\n";
  }

  private String ask(String path, String headers) throws IOException {
    int before = gate.app().received().size();
    wire.send("GET " + path + " HTTP/1.1\r\nHost: app.test\r\n" + headers + "\r\n");
    int status = wire.readMessage().status();
    return gate.app().received().size() == before
        ? Integer.toString(status)
        : status + " " + gate.app().lastReceived().headers("X-Forwarded-User");
  }

  @Test
  void eachRequestGetsItsOwnAnswerWhicheverCameBefore() throws IOException {
    String unknown = alice.replaceFirst("=.*", "=" + "A".repeat(43));
    List<Step> steps =
        List.of(
            new Step("/admin", alice, "200 [alice]"),
            new Step("/members", bob, "200 [bob]"),
            new Step("/admin", bob, "403"),
            new Step("/members", "", "401"),
            // Never cached, so it waits for the database each time.
            new Step("/members", unknown, "401"),
            new Step("/open", "", "200 []"),
            new Step("/", "", "401"),
            new Step("/", scheme("alice"), "200 [alice]"),
            new Step("/", scheme("later bob"), "200 [bob]"),
            // These fail with Alice's session already found.
            new Step("/both", alice + scheme("throw"), "503"),
            new Step("/both", alice + scheme("later throw"), "503"));

    for (Step first : steps) {
      for (Step second : steps) {
        assertThat(ask(first.path(), first.headers())).as("%s", first).isEqualTo(first.answer());
        assertThat(ask(second.path(), second.headers()))
            .as("%s after %s", second, first)
            .isEqualTo(second.answer());
      }
    }
  }

  @Test
  void aSignOutCountsAtTheNextRequest() throws IOException {
    assertThat(ask("/members", bob)).isEqualTo("200 [bob]");
    assertThat(ask("/members", alice)).isEqualTo("200 [alice]");

    gate.post("http://app.test/_logout").cookie(alice.substring(8).strip()).send();

    assertThat(ask("/members", alice)).isEqualTo("401");
    assertThat(ask("/members", bob)).isEqualTo("200 [bob]");
  }

  @Test
  void aKeptPrincipalEndsWithItsUser() throws IOException {
    Profile profile = new Profile("carol", null, null, List.of(), User.Role.NONE);
    User carol =
        gate.onData(data -> new UserChanges(data.users(), data.audit()).add(profile, null));
    // The scheme goes on vouching for her, so only the directory can shut her out.
    awaitAnswer(scheme("carol"), "200 [carol]");
    assertThat(ask("/", scheme("CAROL"))).isEqualTo("200 [carol]");

    gate.onData(data -> new UserChanges(data.users(), data.audit()).setDisabled(carol, true));

    awaitAnswer(scheme("carol"), "401");
    assertThat(ask("/", scheme("CAROL"))).isEqualTo("401");
  }

  private void awaitAnswer(String headers, String answer) {
    await().atMost(Duration.ofSeconds(30)).until(() -> ask("/", headers).equals(answer));
  }
}
