package dev.gatehouse.system.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import dev.gatehouse.core.config.ConfigFile;
import dev.gatehouse.testkit.TestGatehouse;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The README and the pages under {@code docs/}. */
class ManualTest {
  private static final Path CHECKOUT = Path.of(System.getProperty("gatehouse.checkout"));

  @RegisterExtension final TestGatehouse gate = new TestGatehouse();
  @AutoClose final Configs configs = new Configs();

  private static List<Path> pages() throws IOException {
    try (Stream<Path> files = Files.list(CHECKOUT.resolve("docs"))) {
      return Stream.concat(Stream.of(CHECKOUT.resolve("README.md")), files)
          .filter(file -> file.toString().endsWith(".md"))
          .toList();
    }
  }

  private static List<String> found(String regex, String text) {
    return Pattern.compile(regex).matcher(text).results().map(match -> match.group(1)).toList();
  }

  private static String prose(Path page) throws IOException {
    return Files.readString(page).replaceAll("(?s)```.*?```", "");
  }

  /** As GitHub makes them from the headings. */
  private static List<String> anchors(Path page) throws IOException {
    return found("(?m)^#+ (.*)", prose(page)).stream()
        .map(title -> title.toLowerCase(Locale.ROOT).replaceAll("[^\\w -]", "").replace(' ', '-'))
        .toList();
  }

  @Test
  void eachLinkLeadsToAFileAndAHeading() throws IOException {
    int links = 0;
    for (Path page : pages()) {
      for (String link : found("]\\((?!https?:)([^)]+)\\)", prose(page))) {
        String[] parts = link.split("#", 2);
        Path target = parts[0].isEmpty() ? page : page.resolveSibling(parts[0]);
        assertThat(target).as("%s in %s", link, page).exists();
        if (parts.length > 1) {
          assertThat(anchors(target)).as("%s in %s", link, page).contains(parts[1]);
        }
        links++;
      }
    }
    assertThat(links).isGreaterThan(200);
  }

  @Test
  void theReadmeLinksToEachPage() throws IOException {
    String readme = prose(CHECKOUT.resolve("README.md"));

    assertThat(pages().stream().skip(1))
        .isNotEmpty()
        .allSatisfy(page -> assertThat(readme).contains("(docs/" + page.getFileName() + ")"));
  }

  @Test
  void eachConfigWithSitesPassesItsChecks() throws IOException {
    gate.start("sites: { localhost: { respond: hello, access: public } }");
    Files.copy(gate.rootPem(), gate.folder().resolve("internal-ca.pem"));
    Files.copy(gate.rootPem(), gate.folder().resolve("clients-ca.pem"));
    Files.createDirectory(gate.folder().resolve("public"));
    List<String> examples = new ArrayList<>();
    for (Path page : pages()) {
      // GuideTest builds the plugins that this page's configs need.
      if (!page.endsWith("plugins.md")) {
        examples.addAll(found("(?s)```yaml\n(.*?)```", Files.readString(page)));
      }
    }

    assertThat(examples)
        .filteredOn(yaml -> yaml.lines().anyMatch("sites:"::equals))
        .hasSizeGreaterThan(15)
        .allSatisfy(yaml -> assertThatCode(() -> check(yaml)).doesNotThrowAnyException());
  }

  private void check(String yaml) throws Exception {
    configs.compile(
        ConfigFile.of(gate.folder().resolve("example.yaml"), yaml, Configs.variablesFor(yaml)));
  }
}
