package dev.gatehouse.system.machines;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.gatehouse.api.JsonBody;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** {@code gatehouse secret} and {@code gatehouse key}. A word that starts with @ names a file. */
class SecretCommandsTest extends VaultFixture {
  private static final Duration PATIENCE = Duration.ofSeconds(30);
  private static final String CONFIG =
      config("token_ttl: 1h,", "")
          .replace("http://vault.test:", "http://*:")
          .replace("proxy: \"${APP}\"", "respond: hello");

  private Path file(String name) {
    return gate.folder().resolve(name);
  }

  private Command run(String input, String words) {
    return Command.run(
        input,
        Stream.of(words.split(" ", -1))
            .map(word -> word.startsWith("@") ? file(word.substring(1)).toString() : word)
            .toArray(String[]::new));
  }

  private Command onServer(String words) {
    return run("", words + " --config @gatehouse.yaml");
  }

  private Command client(String words, String input) {
    return run(input, "secret " + words + " --key @key --url http://127.0.0.1:" + gate.port());
  }

  private Command client(String words) {
    return client(words, "");
  }

  private Command register() throws IOException {
    Files.writeString(file("api-key"), API_KEY + "\r\n");
    return client("register ci --api-key-file @api-key");
  }

  private void startRegistered() throws IOException {
    gate.start(CONFIG);
    assertThat(run("", "secret keygen --key @key").succeed()).startsWith("ssh-ed25519 AAAAC3Nz");
    register().succeed();
    token = client("token").succeed().strip();
  }

  @Test
  void valuesComeBackByteForByteAndTheServerNeverHoldsThem() throws IOException {
    startRegistered();
    Files.write(file("blob"), new byte[] {0, -128, -1});
    client("set team/db --namespace prod --field pw", "correct hörse\n").succeed();
    client("set team/db --namespace prod --field blob --file @blob").succeed();
    client("set sync", "the name of the feed").succeed();

    JsonBody secret = client("get team/db --json").json();
    assertThat(secret.object("data").text("pw")).isEqualTo("correct hörse\n");
    assertThat(secret.object("data_base64").text("blob")).isEqualTo("AID/");
    client("get team/db").assertFailed(1, "choose one with --field");
    assertThat(client("get sync").succeed()).isEqualTo("the name of the feed");
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file("key"))))
        .isEqualTo("rw-------");
    try (Stream<Path> files = Files.walk(file("data"))) {
      for (Path stored : files.filter(Files::isRegularFile).toList()) {
        assertThat(Files.readString(stored, ISO_8859_1))
            .doesNotContain("correct h", "99,111,114,114,101,99,116");
      }
    }

    JsonBody all = client("sync --json").json();
    assertThat(all.array("secrets")).hasSize(2);
    client("delete team/db").succeed();
    assertThat(client("sync --since " + all.integer("server_time")).succeed())
        .matches("deleted prod/team/db\ncursor \\d+\n");
    assertThat(client("list").succeed()).isEqualTo("sync\n");
  }

  @Test
  void aValueThatTheServerMovedIsRefusedAndAnUnboundOneIsReadWithAWarning() throws IOException {
    startRegistered();
    client("set here", "mine").succeed();
    client("set old --unbound", "for an older client").succeed();
    String stored = call("GET", "/secrets/here").send().body();
    call("POST", "/secrets")
        .json("{\"namespace\":\"default\",\"name\":\"moved\"," + stored.substring(1))
        .send();

    client("get moved").assertFailed(1, "cannot decrypt value of default/moved");
    Command unbound = client("get old");
    assertThat(unbound.succeed()).isEqualTo("for an older client");
    assertThat(unbound.err()).contains("not tied to its name");
  }

  private String sshKeygen(String... arguments) throws IOException {
    Process process =
        new ProcessBuilder(Stream.concat(Stream.of("ssh-keygen"), Stream.of(arguments)).toList())
            .directory(gate.folder().toFile())
            .start();
    return new String(process.getInputStream().readAllBytes(), UTF_8);
  }

  @Test
  void anOpenSshKeyRevokedBesideTheServerLosesItsTokensForGood() throws IOException {
    sshKeygen("-q", "-t", "ed25519", "-N", "", "-C", "ci", "-f", "key");
    String fingerprint = sshKeygen("-lf", "key.pub").split(" ", 3)[1];
    Files.writeString(
        file("key"), "\uFEFF" + Files.readString(file("key")).replace("\n", "\r\n"), UTF_16LE);
    gate.start(CONFIG.replace("token_ttl:", "keys: '${file:key.pub}', token_ttl:"));
    String old = client("token").succeed().strip();
    assertThat(app(old).status()).isEqualTo(200);

    assertThat(onServer("key revoke ci").succeed()).contains(fingerprint);

    await().atMost(PATIENCE).until(() -> app(old).status() == 401);
    assertThat(onServer("key list").succeed()).isEqualTo(fingerprint + "  revoked     ci\n");
    client("token").assertFailed(1, "401");
    register().succeed();
    assertThat(app(client("token").succeed().strip()).status()).isEqualTo(200);
    assertThat(app(old).status()).isEqualTo(401);
  }

  /** A copy taken while Lockbox runs, so that all its rows are in the -wal file. */
  private Path copyOfARunningLockbox(String data) throws IOException, SQLException {
    try (Connection lockbox = DriverManager.getConnection("jdbc:sqlite:" + file("live.db"));
        Statement sql = lockbox.createStatement()) {
      for (String statement :
          List.of(
              "PRAGMA journal_mode = WAL",
              "CREATE TABLE users (public_key BLOB PRIMARY KEY, label TEXT, created_at INTEGER)",
              "CREATE TABLE secrets (namespace, name, data, created_at, updated_at, deleted_at)",
              "INSERT INTO users VALUES (x'%s', 'old\nbox', 5), (x'00', 'short', 5)"
                  .formatted(HexFormat.of().formatHex(robot.publicKey())),
              "INSERT INTO secrets VALUES ('prod', 'db', '" + data + "', 100, 200, NULL)",
              "INSERT INTO secrets VALUES ('prod', 'gone', '" + data + "', 100, 300, 300)",
              "INSERT INTO secrets VALUES ('prod', 'broken', '{', 100, 400, NULL)")) {
        sql.execute(statement);
      }
      Files.copy(file("live.db-wal"), file("lockbox?.db-wal"));
      return Files.copy(file("live.db"), file("lockbox?.db"));
    }
  }

  @Test
  void anImportBesideTheServerKeepsBytesStampsAndTombstones() throws IOException, SQLException {
    gate.start(CONFIG);
    String data = "{" + field("pw", 0, 128, 255) + "}";
    Path copy = copyOfARunningLockbox(data);
    byte[] before = Files.readAllBytes(copy);

    Command imported = onServer("secret import @lockbox?.db");

    assertThat(imported.succeed())
        .isEqualTo(
            "Keys: 1 imported, 0 already here, 1 left out.\nSecrets: 2 imported, 0 already here, 1 left out.\n");
    assertThat(imported.err()).contains("\"short\"", "prod/broken");
    assertThat(copy).hasBinaryContent(before);
    await().atMost(PATIENCE).until(() -> askChallenge(robot.publicKey()).status() == 200);
    token = signIn(robot);
    assertThat(call("GET", "/secrets/sync?since=0").send().body())
        .contains(
            "\"name\":\"db\",\"secret_type\":\"Opaque\",\"created_at\":100,\"updated_at\":200,\"deleted_at\":null,\"data\":"
                + data)
        .contains("\"updated_at\":300,\"deleted_at\":300,\"data\":{}");
    assertThat(onServer("secret import @lockbox?.db").succeed())
        .contains("Keys: 0 imported, 1 already here", "Secrets: 0 imported, 2 already here");
  }

  @Test
  void aServerUnderAPrivateCaNeedsItsRoot() throws IOException {
    gate.start(CONFIG.replace("http://*:", "localhost:"));
    run("", "secret keygen --key @key").succeed();
    String register = "secret register ci --key @key --url https://localhost:" + gate.httpsPort();

    run(API_KEY, register).assertFailed(1, "no trusted CA issued its certificate");
    run(API_KEY, register + " --ca " + gate.rootPem()).succeed();
  }

  @Test
  void mistakesExitWithTheirCodeAndCause() throws IOException {
    startRegistered();
    run("", "secret").assertFailed(2, "keygen");
    client("set db hunter2").assertFailed(2, "Unmatched argument");
    client("set db").assertFailed(1, "standard input is empty");
    client("get missing").assertFailed(1, "There is no such secret");
    client("list --ca @api-key").assertFailed(1, "has no -----BEGIN CERTIFICATE----- block");
    run("", "secret list --url vault.test").assertFailed(2, "must look like https://");
    run("", "secret keygen --key @api-key").assertFailed(1, "exists already");
    assertThat(file("api-key")).content().startsWith(API_KEY);
    onServer("secret import @api-key").assertFailed(1, "as a SQLite database");

    gate.reload(CONFIG.replace("services:", "  b: { type: ed25519, api_key: x }\nservices:"));
    onServer("key list").assertFailed(2, "machines, b with --scheme");
    onServer("key revoke nobody --scheme b").assertFailed(1, "no active key");
  }
}
