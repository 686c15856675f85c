package dev.gatehouse.archive;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class CommandLineIT {
  @RegisterExtension final Archive archive = new Archive();

  @Test
  void helpListsTheCommands() {
    assertThat(archive.start("--help").succeed())
        .contains("guard", "run", "check", "explain", "hash-password", "plugin");
  }

  @Test
  void wrongUsageExitsWithTwoAndSaysWhatWouldBeRight() {
    archive.run().assertWrongUsage("guard");
    archive.run("gaurd").assertWrongUsage("unknown command \"gaurd\"; did you mean \"guard\"?");
    archive.run("user", "help").assertWrongUsage("the choices are add,", "`gatehouse user --help`");
    archive.run("explain", "GET").assertWrongUsage("URL");
  }

  @Test
  void theLauncherWorksThroughARelativeSymlinkAndHonoursJavaOpts() throws IOException {
    Path link = archive.folder().resolve("link");
    Files.createSymbolicLink(link, archive.folder().relativize(Path.of(Archive.launcher())));
    archive.javaOptions("-XX:+UseG1GC -Xmx64m -XX:+PrintCommandLineFlags");

    assertThat(archive.startProgram(link.toString(), "--version").succeed())
        .contains("-XX:+UseG1GC")
        .containsPattern("gatehouse \\d+\\.\\d+\\.\\d+");
  }

  @Test
  void aMissingJavaIsNamedWithTheCure() {
    archive.variable("JAVA_HOME", archive.folder().toString());

    archive.run("--version").assertRefused("needs Java 17", "JAVA_HOME");
  }

  @Test
  void aHashedPasswordSignsInExactlyAsTyped() {
    String hash = archive.start("hash-password").input("Grüße aus Köln\r\n").succeed().strip();
    archive.variable("HASH", hash);
    Server server =
        archive.serve(
            """
            schemes: { family: { type: password, passwords: ['${HASH}'] } }
            sites: { 'http://app.test': { respond: inside, access: family } }
            """);

    String cookie = server.signIn("http://app.test", "password", "Grüße aus Köln");

    assertThat(server.get("http://app.test/").cookie(cookie).send().body()).isEqualTo("inside");
    assertThat(server.post("http://app.test/_login").form("password", "grüße aus köln").status())
        .isEqualTo(401);
  }

  @Test
  void onATerminalAPasswordIsAskedForUnseenEvenIfTheHashIsCaptured() {
    archive.variable("GATEHOUSE", Archive.launcher());
    archive.variable("SHELL", "/bin/sh");
    String line = "echo \"hash=$(\"$GATEHOUSE\" hash-password)\"; stty -a";
    Program terminal = archive.startProgram("script", "-qec", line, "/dev/null");

    terminal.awaitOut("Password: ");
    terminal.input("open sesame\n").awaitOut("Again: ");
    terminal.input("open sesame\n").awaitOut("hash=");

    assertThat(terminal.succeed()).contains("hash=argon2id:", " echo ").doesNotContain("sesame");
  }

  @Test
  void hashPasswordRefusesAnEmptyPasswordAndSeveralLines() {
    archive.start("hash-password").input("\n").finish().assertRefused("empty");
    archive.start("hash-password").input("one\ntwo\n").finish().assertRefused("one line");
  }

  @Test
  void theArchiveRunsUnpreparedFromAPathWithASpace() {
    String unpack =
        "mkdir 'my tools' && tar -xzf \"$0\" -C 'my tools' && exec 'my tools'/*/bin/gatehouse plugin list";

    assertThat(
            archive
                .startProgram("sh", "-c", unpack, System.getProperty("gatehouse.archive"))
                .succeed())
        .contains("password");
  }
}
