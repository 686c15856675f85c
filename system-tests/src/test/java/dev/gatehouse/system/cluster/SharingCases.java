package dev.gatehouse.system.cluster;

import static dev.gatehouse.system.cluster.TwoNodes.API;
import static dev.gatehouse.system.cluster.TwoNodes.APP;
import static dev.gatehouse.system.cluster.TwoNodes.AUTH;
import static dev.gatehouse.system.cluster.TwoNodes.soon;
import static dev.gatehouse.system.cluster.TwoNodes.status;
import static dev.gatehouse.system.cluster.TwoNodes.ticket;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.api.JsonBody;
import dev.gatehouse.core.storage.Backup;
import dev.gatehouse.core.storage.Restore;
import dev.gatehouse.core.storage.StorageSettings;
import dev.gatehouse.system.machines.Robot;
import dev.gatehouse.testkit.Call;
import dev.gatehouse.testkit.Message;
import dev.gatehouse.testkit.TestApp;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** What one node does, the other knows. */
abstract class SharingCases {
  private final TwoNodes cluster;
  private final Node one;
  private final Node two;

  SharingCases(TwoNodes cluster) {
    this.cluster = cluster;
    one = cluster.one;
    two = cluster.two;
  }

  private static Message theOneWith(int status, int others, List<Message> answers) {
    assertThat(answers)
        .extracting(Message::status)
        .containsOnly(status, others)
        .containsOnlyOnce(status);
    return answers.stream().filter(answer -> answer.status() == status).findFirst().orElseThrow();
  }

  @Test
  void aSignInBegunOnOneNodeEndsOnTheOtherAndItsTicketIsSpentOnce() throws Exception {
    assertThat(status(one, two.get(ticket(one)).send().cookie())).isEqualTo(200);

    String url = ticket(one);
    Message redeemed = theOneWith(302, 400, Race.run(8, i -> cluster.node(i).get(url).send()));

    assertThat(status(two, redeemed.cookie())).isEqualTo(200);
  }

  @Test
  void aMachineEnrolsSignsInAndKeepsASecretAcrossNodes() throws Exception {
    Robot robot = new Robot();
    String key = "{\"public_key\":" + JsonBody.numbers(robot.publicKey());
    Call register = one.post(API + "/auth/register").header("X-API-KEY", "the-admin-key");
    assertThat(register.json(key + ",\"label\":\"ci\"}").status()).isEqualTo(200);
    Message asked =
        soon()
            .until(
                () -> two.post(API + "/auth/challenge").json(key + "}").send(),
                answer -> answer.status() == 200);
    byte[] challenge = JsonBody.of(asked.json()).bytes("challenge", 32);
    String proof =
        "%s,\"challenge\":%s,\"signature\":%s}"
            .formatted(key, JsonBody.numbers(challenge), JsonBody.numbers(robot.sign(challenge)));

    List<Message> answers =
        Race.run(6, i -> cluster.node(i).post(API + "/auth/verify").json(proof).send());

    String bearer = "Bearer " + theOneWith(200, 401, answers).json().get("token");
    String secret = "{\"data\":{\"a\":{\"nonce\":[1,2,3,4,5,6,7,8,9,10,11,12],\"data\":[7]}}}";
    Call put = one.post(API + "/secrets").header("Authorization", bearer);
    assertThat(
            put.json("{\"namespace\":\"prod\",\"name\":\"db\",\"secret\":" + secret + "}").status())
        .isEqualTo(200);
    assertThat(two.get(API + "/secrets/db").header("Authorization", bearer).send().body())
        .contains(secret);
  }

  @Test
  void aSiteMadeByApiOnOneNodeIsServedByTheOther() throws IOException {
    Message login =
        two.admin("POST", "/api/auth/login")
            .json("{\"identifier\": \"alice\", \"password\": \"alice-secret\"}")
            .send();
    Object token = ((Map<?, ?>) login.json().get("data")).get("access_token");
    try (TestApp app = new TestApp()) {
      String site =
          """
          {"type": "reverse_proxy", "name": "Made", "hostname": "made.test", "ssl_enabled": false,
           "access": "public", "upstreams": [{"host": "127.0.0.1", "port": %d}]}
          """
              .formatted(app.port());

      Call make = one.admin("POST", "/api/proxies").header("Authorization", "Bearer " + token);
      assertThat(make.json(site).status()).isEqualTo(201);

      soon().until(() -> two.get("http://made.test/there").send().body().equals("/there"));
    }
  }

  @Test
  void aKnockOnOneNodeOpensTheOtherAndBothWriteOneAuditLog() {
    Call visit = two.get(APP + "/office").from("127.0.0.7");
    assertThat(visit.status()).isEqualTo(401);

    one.post("http://knock.test/knock").from("127.0.0.7").header("X-Api-Key", "phone-key").send();

    soon().until(() -> visit.status() == 200);
    assertThat(two.get(APP + "/office").from("127.0.0.8").status()).isEqualTo(401);
    cluster.both().forEach(node -> guess(node, "127.0.0.7", "wrong").send());
    String audited = "SELECT type FROM audit_records WHERE address = '127.0.0.7'";
    soon().until(() -> cluster.sql(audited).equals(List.of("auth.failure", "auth.failure")));
  }

  private static Call guess(Node node, String from, String password) {
    return node.post(AUTH + "/_login").from(from).form("password", password);
  }

  private static Call guessInHeader(Node node, String from, String password) {
    return node.get(APP + "/").from(from).header("Stargate-Password", password);
  }

  @Test
  void guessesOnAllNodesCountAgainstOneLimit() throws Exception {
    List<Integer> statuses = Race.run(12, i -> guess(cluster.node(i), "127.0.0.2", "no").status());

    assertThat(statuses).containsOnly(401, 429).filteredOn(status -> status == 401).hasSize(4);
    assertThat(guess(two, "127.0.0.3", "right").status()).isEqualTo(200);

    for (int i = 0; i < 4; i++) {
      assertThat(guessInHeader(one, "127.0.0.4", "no").status()).isEqualTo(401);
    }
    soon().until(() -> guessInHeader(two, "127.0.0.4", "right").status() == 429);
    assertThat(guess(two, "127.0.0.4", "right").status()).isEqualTo(429);
  }

  private static int guessForUser(Node node, String address, String password) {
    return node.post(AUTH + "/_login")
        .from(address)
        .form("scheme", "members", "username", "sought", "password", password)
        .status();
  }

  @Test
  void guessesForOneNameCountOnAllNodesAndEachKnowsWhereItSignedIn() throws Exception {
    assertThat(guessForUser(one, "127.0.2.100", "found")).isEqualTo(200);
    // A refund reaches Redis after the answer, and before that node's next question.
    assertThat(guessForUser(one, "127.0.2.101", "no")).isEqualTo(401);

    assertThat(Race.run(8, i -> guessForUser(cluster.node(i), "127.0.2." + (i + 1), "no")))
        .containsOnly(401, 429)
        .filteredOn(status -> status == 401)
        .hasSize(3);
    assertThat(guessForUser(two, "127.0.2.102", "found")).isEqualTo(429);
    assertThat(guessForUser(two, "127.0.2.100", "found")).isEqualTo(200);
  }

  @Test
  void nodesThatStartedTogetherSignWithOneKeyWhichIsStoredEncrypted() {
    String keys = APP + "/.gatehouse/jwks.json";

    assertThat(two.get(keys).send().json())
        .containsKey("keys")
        .isEqualTo(one.get(keys).send().json());
    for (String query :
        List.of(
            "SELECT private_key FROM jwt_keys",
            "SELECT private_key FROM tls_certificates",
            "SELECT material FROM signing_keys")) {
      assertThat(cluster.sql(query)).isNotEmpty().allMatch(key -> key.startsWith("sealed:"));
    }
  }

  @Test
  void runningNodesTakeUpARestore() throws Exception {
    StorageSettings storage = StorageSettings.read(cluster.readConfig().root());
    Path file = cluster.folder.resolve("backup.db");
    String before = cluster.cachedLogin();
    Backup.take(storage, file, false, Instant.now());
    String after = cluster.cachedLogin();

    Restore.run(storage, file, true);

    for (Node node : cluster.both()) {
      soon().until(() -> status(node, after) == 401 && status(node, before) == 200);
    }
    TwoNodes.logOut(one, before);
    soon().until(() -> status(two, before) == 401);
  }

  @Test
  void dataOfANewerFormatIsRefusedByRunningNodesAndByOneThatStarts() throws Exception {
    String cookie = cluster.cachedLogin();
    String shift = "UPDATE schema_versions SET version = version + %d WHERE component = 'login'";

    cluster.sql(shift.formatted(50));
    try (Node late = new Node(cluster.folder.resolve("late"), cluster.config)) {
      assertThat(late.awaitExit()).isEqualTo(1);
      soon().until(() -> status(two, cookie) == 503);
      assertThat(two.get(APP + "/public").status()).isEqualTo(200);
      for (Node node : List.of(late, two)) {
        assertThat(node.log())
            .contains("the stored login data has format", "run the newer version");
      }
    } finally {
      cluster.sql(shift.formatted(-50));
    }

    soon().until(() -> status(two, cookie) == 200);
  }
}
