package dev.gatehouse.api;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Public, as {@link Signatures} reads only what a plugin could see. */
public class CompatibilityTest {
  private static final Path LIST = Path.of("signatures.txt");
  private static final Path CLASSES = Path.of("target/classes");

  @Test
  void theApiOnlyGrowsAndAllOfItIsListed() throws Exception {
    Set<String> now = Signatures.of(compiledTypes());

    assertThat(Signatures.breaks(listed(), now)).as("changes that break plugins").isEmpty();
    if (Boolean.getBoolean("api.record")) {
      Files.writeString(LIST, String.join("\n", now) + "\n");
    }
    assertThat(now).contains("SchemeProvider demands type(): String");
    assertThat(listed())
        .withFailMessage("the API has grown; run `mvn -Dquick -pl plugin-api test -Dapi.record`")
        .isEqualTo(now);
  }

  private static Set<String> listed() throws IOException {
    return Set.copyOf(Files.readAllLines(LIST));
  }

  private static List<Class<?>> compiledTypes() throws IOException, ClassNotFoundException {
    List<Class<?>> types = new ArrayList<>();
    try (Stream<Path> files = Files.walk(CLASSES)) {
      for (Path file : files.filter(each -> each.toString().endsWith(".class")).toList()) {
        String name = CLASSES.relativize(file).toString().replaceFirst("\\.class$", "");
        types.add(Class.forName(name.replaceAll("[/\\\\]", ".")));
      }
    }
    return types;
  }

  public interface First {
    int LIMIT = 1;

    List<String> names();

    default void close() {}
  }

  public interface Grown extends First {
    default void open() {}
  }

  public interface Demanding extends First {
    void open();

    @Override
    void close();
  }

  @ServerImplemented
  public interface Taken extends First {
    void open();
  }

  public interface Changed {
    int LIMIT = 2;

    List<Long> names();
  }

  @Test
  void aNewDefaultMethodBreaksNothing() throws IllegalAccessException {
    assertThat(breaks(First.class, Grown.class)).isEmpty();
  }

  @Test
  void aNewAbstractMethodBreaksOnlyWhatPluginsImplement() throws IllegalAccessException {
    assertThat(breaks(First.class, Demanding.class))
        .containsExactly("new: T demands close(): void", "new: T demands open(): void");
    assertThat(breaks(First.class, Taken.class)).containsExactly("gone: T is open to plugins");
  }

  @Test
  void aLostMethodAnotherTypeAndAnotherConstantAreBreaks() throws IllegalAccessException {
    assertThat(breaks(First.class, Changed.class))
        .containsExactly(
            "gone: T has close(): void",
            "gone: T has names(): List<String>",
            "gone: T has static LIMIT: int = 1",
            "new: T demands names(): List<Long>");
  }

  /** As if both were versions of one type, T. */
  private static List<String> breaks(Class<?> before, Class<?> now) throws IllegalAccessException {
    return Signatures.breaks(asT(before), asT(now));
  }

  private static Set<String> asT(Class<?> type) throws IllegalAccessException {
    return Signatures.of(List.of(type)).stream()
        .map(line -> line.replaceFirst("\\S+", "T"))
        .collect(Collectors.toSet());
  }
}
