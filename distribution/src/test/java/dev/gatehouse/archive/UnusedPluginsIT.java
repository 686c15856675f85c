package dev.gatehouse.archive;

import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A bundled plugin is loaded when a config first names one of its types. */
class UnusedPluginsIT {
  private static final String OPEN =
      "sites: { 'http://app.test': { respond: hi, access: public } }";
  private static final String GUARDED =
      """
      schemes: { door: %s }
      sites: { 'http://app.test': { respond: hi, access: door } }
      """;
  private static final String PASSWORD = "{ type: password, passwords: 'plaintext:%s' }";

  /** By its name, since the log names no jar for a class that `prepare` has saved. */
  private static final Pattern PLUGIN_CLASS =
      Pattern.compile(" dev\\.gatehouse\\.plugins\\.(\\w+)");

  @RegisterExtension final Archive archive = new Archive();

  /** Other tests share the archive, so this one gets plugin jars of its own to replace. */
  private Path copyOfPlugins() throws IOException {
    Path home = Files.createDirectory(archive.folder().resolve("home"));
    Files.createSymbolicLink(home.resolve("lib"), Archive.home().resolve("lib"));
    for (Path file : Folders.contents(Archive.home().resolve("plugins"))) {
      Files.copy(file, home.resolve(Archive.home().relativize(file)));
    }
    archive.javaOptions("-Dgatehouse.home=" + home + " -Xlog:class+load:file=classes.log");
    return home.resolve("plugins");
  }

  private List<String> loadedPlugins() throws IOException {
    String log = Files.readString(archive.folder().resolve("classes.log"));
    return PLUGIN_CLASS.matcher(log).results().map(found -> found.group(1)).distinct().toList();
  }

  private void reload(Server server, String yaml) {
    archive.config(yaml);
    server.program().signal("HUP");
  }

  private static void awaitStatus(Server server, int status) {
    await()
        .atMost(Duration.ofSeconds(30))
        .until(() -> server.get("http://app.test/").status() == status);
  }

  private static int statusWith(Server server, String password) {
    return server.get("http://app.test/").header("Stargate-Password", password).status();
  }

  @Test
  void aReloadLoadsWhatItStartsToUseUnlessTheJarWasReplaced() throws IOException {
    Path plugins = copyOfPlugins();
    archive.config(OPEN);
    Server server = archive.awaitReady(archive.start("run", "--no-watch"));
    assertThat(loadedPlugins()).isEmpty();

    reload(server, GUARDED.formatted("{ type: nonesuch }"));
    server.program().awaitErr("not reloaded: .*nonesuch.*knock.*password");
    assertThat(loadedPlugins()).isEmpty();

    reload(server, GUARDED.formatted(PASSWORD.formatted("sesame")));
    awaitStatus(server, 401);
    assertThat(statusWith(server, "sesame")).isEqualTo(200);
    assertThat(loadedPlugins()).containsExactly("password");

    // As a package manager upgrades them.
    for (String jar : List.of("password.jar", "token.jar")) {
      Path fresh = Files.copy(plugins.resolve(jar), plugins.resolve("fresh"));
      Files.move(fresh, plugins.resolve(jar), REPLACE_EXISTING);
    }
    reload(server, GUARDED.formatted("{ type: token }"));
    server
        .program()
        .awaitErr("not reloaded: .*token.jar has been replaced since the start; restart Gatehouse");
    assertThat(statusWith(server, "sesame")).isEqualTo(200);

    // The one that is loaded already can still be configured anew.
    reload(server, OPEN + "\nschemes: { door: " + PASSWORD.formatted("barley") + " }");
    awaitStatus(server, 200);
    assertThat(loadedPlugins()).containsExactly("password");
  }
}
