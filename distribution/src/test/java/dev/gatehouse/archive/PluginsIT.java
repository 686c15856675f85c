package dev.gatehouse.archive;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.core.runtime.JsonCodec;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class PluginsIT {
  private static final String CONFIG =
      """
      plugins: [./extra]
      schemes: { polite: { type: please } }
      sites: { 'http://app.test': { respond: inside, access: polite } }
      """;
  private static final String SOURCE =
      """
      import dev.gatehouse.api.*;

      @org.pf4j.Extension
      public class Please implements SchemeProvider {
        public String type() {
          return "%s";
        }

        public Scheme create(Setting options, PluginContext context) {
          return request ->
              request.header("Please") == null
                  ? Verdict.unproven()
                  : Verdict.proven(Identity.SHARED, "manners");
        }
      }
      """;

  @RegisterExtension final Archive archive = new Archive();

  /** Compiles a plugin against the archive's libraries, as a third party would. */
  private void buildPlugin(String type, String requires) throws IOException {
    Path source = archive.write("source/Please.java", SOURCE.formatted(type));
    String libraries =
        Folders.contents(Archive.home().resolve("lib")).stream()
            .map(Path::toString)
            .filter(jar -> jar.matches(".*/(gatehouse-plugin-api|pf4j|slf4j-api|jspecify)-.*"))
            .collect(Collectors.joining(File.pathSeparator));
    String classes = source.getParent().toString();
    String[] compile = {"-proc:none", "-cp", libraries, "-d", classes, source.toString()};
    assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, compile)).isZero();

    Manifest manifest = new Manifest();
    manifest.getMainAttributes().putValue("Manifest-Version", "1.0");
    manifest.getMainAttributes().putValue("Plugin-Id", "manners");
    manifest.getMainAttributes().putValue("Plugin-Version", "2.3.4");
    manifest.getMainAttributes().putValue("Plugin-Requires", requires);
    Path file = archive.write("extra/manners.jar", "");
    try (JarOutputStream jar = new JarOutputStream(Files.newOutputStream(file), manifest)) {
      jar.putNextEntry(new JarEntry("META-INF/extensions.idx"));
      jar.write("Please\n".getBytes(UTF_8));
      jar.putNextEntry(new JarEntry("Please.class"));
      Files.copy(source.resolveSibling("Please.class"), jar);
    }
  }

  @Test
  void everyBundledPluginLoadsFromItsOwnJarAndHasTheTypesOfItsManifest() throws IOException {
    String json = archive.start("plugin", "list", "--json").succeed();

    List<?> rows = (List<?>) JsonCodec.INSTANCE.parse(json.getBytes(UTF_8));
    List<Path> loaded =
        rows.stream().map(row -> Path.of((String) ((Map<?, ?>) row).get("jar"))).toList();
    try (Stream<Path> jars = Files.list(Archive.home().resolve("plugins").toRealPath())) {
      assertThat(loaded).containsExactlyInAnyOrderElementsOf(jars.toList());
    }
    assertThat(loaded)
        .map(jar -> jar.getFileName().toString())
        .contains("knock.jar", "password.jar", "token.jar");
    for (Object row : rows) {
      assertManifestListsTheTypesOf((Map<?, ?>) row);
    }
  }

  /** A type that is left out could not be used, and its clash with another would go unseen. */
  private static void assertManifestListsTheTypesOf(Map<?, ?> plugin) throws IOException {
    List<String> types = new ArrayList<>();
    ((List<?>) plugin.get("schemes")).forEach(type -> types.add("scheme " + type));
    ((List<?>) plugin.get("services")).forEach(type -> types.add("service " + type));
    ((List<?>) plugin.get("dns")).forEach(type -> types.add("dns " + type));
    try (JarFile jar = new JarFile((String) plugin.get("jar"))) {
      assertThat(jar.getManifest().getMainAttributes().getValue("Gatehouse-Types"))
          .as("<plugin.types> in the pom of %s", plugin.get("id"))
          .isEqualTo(types.isEmpty() ? "none" : String.join(", ", types));
    }
  }

  @Test
  void aPluginInTheConfigsFolderIsListedAndGuardsASite() throws IOException {
    buildPlugin("please", ">=0.1.0");
    Server server = archive.serve(CONFIG);

    assertThat(server.get("http://app.test/").status()).isEqualTo(401);
    assertThat(server.get("http://app.test/").header("Please", "yes").status()).isEqualTo(200);
    assertThat(archive.start("plugin", "list").succeed())
        .containsPattern("manners +2.3.4 +scheme please")
        .contains("scheme password");
  }

  @Test
  void aBrokenJarStopsTheStart() {
    archive.write("extra/half.jar", "PK, and then the download broke off");
    archive.config(CONFIG);

    archive.run("run").assertRefused("cannot load the plugin", "half.jar");
  }

  @Test
  void aPluginForAnotherApiVersionStopsTheStart() throws IOException {
    buildPlugin("please", ">=99.0.0");
    archive.config(CONFIG);

    archive.run("run").assertRefused("manners.jar", "needs plugin API >=99.0.0");
  }

  @Test
  void twoProvidersOfOneTypeStopTheStart() throws IOException {
    buildPlugin("password", ">=0.1.0");
    archive.config(CONFIG.replace("please", "password"));

    archive.run("run").assertRefused("password.jar", "manners.jar", "remove one of them");
  }
}
