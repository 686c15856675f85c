package dev.gatehouse.archive;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.gatehouse.testkit.TestApp;
import dev.gatehouse.testkit.Wire;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RunIT {
  private static final String SITE =
      "sites: { 'http://app.test': { proxy: '${APP}', access: public } }\n";

  @RegisterExtension final Archive archive = new Archive();
  @AutoClose private TestApp app;

  @BeforeEach
  void startApp() throws IOException {
    app = new TestApp();
    archive.variable("APP", app.url());
  }

  @Test
  void servesOnNioWhereTheNativeTransportIsMissing() {
    archive.javaOptions("-Dio.netty.transport.noNative=true");
    Server server = archive.serve(SITE);

    assertThat(server.program().err()).containsPattern("ready: .* on NIO");
    assertThat(server.get("http://app.test/a?b").send().body()).isEqualTo("/a?b");
  }

  /** A JVM does not start with a flag that it lacks or has locked. */
  @ParameterizedTest
  @CsvSource({
    "uint TrimNativeHeapInterval = 0 {product}, true",
    "uint TrimNativeHeapInterval = 0 {experimental}, false",
    "bool UseSerialGC = false {product}, false"
  })
  void nativeMemoryIsTrimmedOnlyByAJavaThatCan(String itsFlags, boolean trimmed) {
    String script = "#!/bin/sh\n[ $1 = -XX:+PrintFlagsInitial ] && echo '%s' || echo \"$@\"\n";
    assertThat(archive.write("bin/java", script.formatted(itsFlags)).toFile().setExecutable(true))
        .isTrue();
    archive.variable("JAVA_HOME", archive.folder().toString());

    String arguments = archive.start("run").succeed();

    assertThat(arguments).contains("Main run");
    assertThat(arguments.contains("-XX:TrimNativeHeapInterval=")).isEqualTo(trimmed);
  }

  @Test
  void sigtermClosesIdleConnectionsFinishesOpenRequestsAndExitsWithZero() throws IOException {
    CountDownLatch release = new CountDownLatch(1);
    Server server = archive.serve(SITE + "timeouts: { drain: 2m }");
    try (Wire idle = server.get("http://app.test/quick").open()) {
      idle.readMessage();
      app.script(
          (head, wire) -> {
            release.await();
            wire.send(TestApp.ok("finished"));
          });
      try (Wire busy = server.get("http://app.test/slow").open()) {
        await().atMost(Program.PATIENCE).until(() -> app.received().size() == 2);

        server.program().signal("TERM");

        assertThat(idle.isClosedByPeer()).isTrue();
        release.countDown();
        assertThat(busy.readMessage().body()).isEqualTo("finished");
      }
    }
    assertThat(server.program().succeed()).isEmpty();
    assertThat(server.program().err()).contains("on epoll").doesNotContain("WARN", "ERROR");
  }

  @Test
  void aTakenPortIsNamedWithTheCure() {
    String address = "127.0.0.1:" + app.port();
    archive.config(SITE + "listen: { http: '" + address + "', https: 'off', admin: 'off' }");

    archive.run("run").assertRefused(address, "the port is taken", "set listen.http");
  }

  @Test
  void aBadConfigStopsItBeforeAnythingIsWritten() {
    archive.config("sites: { 'http://app.test': { proxy: '${APP}' } }");

    archive.run("run").assertRefused("gatehouse.yaml:1", "access");
    assertThat(archive.folder().resolve("data")).doesNotExist();
  }

  @Test
  void aFileInThePlaceOfTheDataFolderIsNamedAndKept() {
    Path file = archive.write("data", "my notes");
    archive.config(SITE);

    archive.run("run").assertRefused("data folder", "a file is in the way", "set `data`");
    assertThat(file).hasContent("my notes");
  }

  @Test
  void aDataFolderThatTheUserCannotWriteIsNamedWithTheCure() throws IOException {
    Files.setPosixFilePermissions(
        archive.config(SITE), PosixFilePermissions.fromString("r--r--r--"));
    Files.setPosixFilePermissions(
        Files.createDirectory(archive.folder().resolve("data")),
        PosixFilePermissions.fromString("r-xr-xr-x"));
    // Root may write anywhere, so it runs the server as nobody.
    String demote =
        System.getProperty("user.name").equals("root")
            ? "setpriv --reuid 65534 --regid 65534 --clear-groups"
            : "";

    archive
        .startProgram("sh", "-c", "exec " + demote + " \"$0\" run", Archive.launcher())
        .finish()
        .assertRefused("data folder", "permission denied", "let this user write there");
  }

  @Test
  void aSecondServerOnTheSameDataIsRefusedAndTheFirstServesOn() {
    Server first = archive.serve(SITE);

    archive.run("run").assertRefused("another Gatehouse is using the data folder");
    assertThat(first.get("http://app.test/").status()).isEqualTo(200);
  }

  @Test
  void signInsSignOutsAndKnocksSurviveKillMinusNine() {
    String config =
        """
        schemes:
          family: { type: password, passwords: ['plaintext:open sesame'] }
          office:
            type: knock
            api_keys: [{ name: phone, key: a-long-key-for-the-phone, max_ttl: 3600 }]
        sites:
          http://app.test: { proxy: '${APP}', access: family }
          http://tv.test: { proxy: '${APP}', access: office }
          http://knock.test: { serve: office }
        """;
    Server before = archive.serve(config);
    String kept = before.signIn("http://app.test", "password", "open sesame");
    String ended = before.signIn("http://app.test", "password", "open sesame");
    before.get("http://app.test/_logout").cookie(ended).send();
    before
        .post("http://knock.test/knock")
        .header("X-Api-Key", "a-long-key-for-the-phone")
        .from("127.0.0.2")
        .send();

    assertThat(before.program().signal("KILL").finish().status()).isEqualTo(137);
    Server after = archive.serve(config);

    assertThat(after.get("http://app.test/").cookie(kept).status()).isEqualTo(200);
    assertThat(after.get("http://app.test/").cookie(ended).status()).isEqualTo(401);
    assertThat(after.get("http://tv.test/").from("127.0.0.2").status()).isEqualTo(200);
    assertThat(after.get("http://tv.test/").from("127.0.0.3").status()).isEqualTo(401);
  }
}
