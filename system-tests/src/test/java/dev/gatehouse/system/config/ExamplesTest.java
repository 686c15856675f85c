package dev.gatehouse.system.config;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.core.config.ConfigFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The files under {@code config/}. */
class ExamplesTest {
  private static final Path FOLDER = Path.of(System.getProperty("gatehouse.checkout"), "config");
  private static final Pattern SITES = Pattern.compile("(?m)^sites:");

  @AutoClose final Configs configs = new Configs();

  static List<Path> examples() throws IOException {
    try (Stream<Path> files = Files.walk(FOLDER)) {
      return files.filter(file -> file.toString().endsWith(".yaml")).sorted().toList();
    }
  }

  @ParameterizedTest
  @MethodSource("examples")
  void anExamplePassesItsChecksWithoutAWarningOrIsReadByOneThatDoes(Path file) throws Exception {
    String text = Files.readString(file);
    if (!SITES.matcher(text).find()) {
      assertThat(examples())
          .anySatisfy(other -> assertThat(other).content().contains("file: " + file.getFileName()));
      return;
    }
    assertThat(Configs.warnings(configs.compile(ConfigFile.read(file, Configs.variablesFor(text)))))
        .isEmpty();
  }
}
