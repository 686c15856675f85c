package dev.gatehouse.system.config;

import static java.util.stream.Collectors.toMap;

import dev.gatehouse.api.Secrets;
import dev.gatehouse.core.config.ConfigFile;
import dev.gatehouse.core.config.Finding;
import dev.gatehouse.core.config.OperatorException;
import dev.gatehouse.core.runtime.Commons;
import dev.gatehouse.core.runtime.Time;
import dev.gatehouse.core.server.Installation;
import dev.gatehouse.core.server.Snapshot;
import dev.gatehouse.core.users.Argon2id;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** Compiles configs as {@code check} does, with the bundled plugins. */
final class Configs implements AutoCloseable {
  private static final Pattern VARIABLE = Pattern.compile("\\$\\{([A-Z0-9_]+)(?:}|:\\?)");
  private static final String HASH = Argon2id.hash("example");

  private final Installation installation = new Installation(List.of());
  private final Commons commons = new Commons(Time.SYSTEM);

  Snapshot compile(ConfigFile file) throws OperatorException {
    return Snapshot.compile(file, installation, commons);
  }

  Snapshot compile(String yaml) throws OperatorException {
    return compile(ConfigFile.of(Path.of("g.yaml"), yaml, Map.of("SECRET", "hunter2")));
  }

  /** A random value for each variable, or a password's hash if its name ends in _HASH. */
  static Map<String, String> variablesFor(String yaml) {
    return VARIABLE
        .matcher(yaml)
        .results()
        .map(found -> found.group(1))
        .distinct()
        .collect(
            toMap(name -> name, name -> name.endsWith("_HASH") ? HASH : Secrets.randomToken()));
  }

  static List<String> warnings(Snapshot snapshot) {
    return snapshot.config().findings().warnings().stream().map(Finding::toString).toList();
  }

  @Override
  public void close() {
    commons.close();
    installation.close();
  }
}
