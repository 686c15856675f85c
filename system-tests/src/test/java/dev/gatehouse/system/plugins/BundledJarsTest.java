package dev.gatehouse.system.plugins;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gatehouse.core.config.OperatorException;
import dev.gatehouse.core.plugins.PluginHost;
import dev.gatehouse.core.plugins.Providers;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Jars in the archive's own folder whose manifests are wrong or cannot be read. */
class BundledJarsTest {
  private static final String SOURCE =
      """
      import dev.gatehouse.api.*;

      @org.pf4j.Extension
      public class Shut implements SchemeProvider {
        public String type() {
          return "shut";
        }

        public Scheme create(Setting options, PluginContext context) {
          return request -> Verdict.unproven();
        }
      }
      """;

  @TempDir static Path scratch;
  private static Path classes;

  @TempDir Path bundled;
  private final PluginHost host = new PluginHost();

  @BeforeAll
  static void compile() throws IOException {
    classes = Jars.compile(scratch, SOURCE);
  }

  @AfterEach
  void unload() {
    host.close();
  }

  private void bundle(String types) throws IOException {
    Map<String, String> manifest = new HashMap<>(Jars.MANIFEST);
    manifest.put("Gatehouse-Types", types);
    Jars.pack(classes, bundled.resolve("shut.jar"), manifest);
  }

  private Providers providers() throws OperatorException {
    return host.providers(List.of(bundled), List.of());
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "scheme shut"})
  void aHalfCopiedJarLoadsOnceItIsWhole(String types) throws Exception {
    Files.writeString(bundled.resolve("shut.jar"), "PK, and then the copy broke off");
    assertThatThrownBy(this::providers).hasMessageContaining("copy it again");

    bundle(types);

    assertThat(providers().schemes().get("shut").take().type()).isEqualTo("shut");
  }

  @ParameterizedTest
  @ValueSource(strings = {"${plugin.types}", "shut", "schemes shut", "scheme shut,dns shut"})
  void aJarWhoseListIsMalformedIsAskedItself(String types) throws Exception {
    bundle(types);

    assertThat(providers().schemes()).containsKey("shut");
  }

  @Test
  void aListedTypeThatThePluginLacksIsRefused() throws Exception {
    bundle("scheme ajar");

    assertThatThrownBy(providers().schemes().get("ajar")::take)
        .hasMessageContainingAll("shut.jar", "the plugin lacks it");
  }

  @Test
  void aThirdPartysListCannotHideAClash(@TempDir Path others) throws Exception {
    bundle("none");
    Files.move(bundled.resolve("shut.jar"), others.resolve("other.jar"));
    bundle("scheme shut");

    assertThatThrownBy(() -> host.providers(List.of(bundled), List.of(others)))
        .hasMessageContainingAll("shut.jar", "other.jar", "remove one of them");
  }
}
