package dev.gatehouse.core.plugins;

import dev.gatehouse.core.config.OperatorException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.pf4j.ExtensionPoint;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Finds plugin jars and keeps what it has loaded. Extensions on the server's own class path count
 * too, which is how a test runs a plugin that is not packaged yet.
 *
 * <p>A third party's jar runs from a private copy. The operator can thus overwrite or delete it
 * while its classes are still being loaded, and the next reload sees the change.
 */
public final class PluginHost implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(PluginHost.class);
  private static final Path CLASS_PATH = Path.of("class-path");
  private static final Duration UNLOAD_LIMIT = Duration.ofSeconds(10);

  /** What {@code plugin list} shows of a jar. */
  public record Loaded(
      String id, String version, String description, Path jar, List<ExtensionPoint> extensions) {}

  /** {@code stamp} changes with a third party's jar, and is empty for the others. */
  private record Edition(Path jar, String stamp) {
    boolean isBundled() {
      return stamp.isEmpty() && !jar.equals(CLASS_PATH);
    }
  }

  /** What a bundled jar said of itself when it was first seen. */
  private record Label(String stamp, String types) {}

  private final Map<Edition, Loaded> loaded = new HashMap<>();
  private final Map<Path, Label> labels = new HashMap<>();
  private final List<AutoCloseable> opened = new ArrayList<>();

  /** The plugins in these folders. */
  public synchronized List<Loaded> load(List<Path> bundled, List<Path> others)
      throws OperatorException {
    List<Loaded> plugins = new ArrayList<>();
    for (Edition edition : editionsIn(bundled, others)) {
      Loaded plugin = loadOnce(edition);
      if (!plugin.extensions().isEmpty()) {
        plugins.add(plugin);
      }
    }
    return plugins;
  }

  /** What they provide. A bundled jar that names its types is loaded when one is first taken. */
  public synchronized Providers providers(List<Path> bundled, List<Path> others)
      throws OperatorException {
    Providers providers = new Providers();
    for (Edition edition : editionsIn(bundled, others)) {
      Label label = edition.isBundled() ? labelOf(edition) : null;
      if (label == null || !Providers.isSummary(label.types())) {
        providers.add(loadOnce(edition));
      } else {
        providers.addUnloaded(edition.jar(), label.types(), () -> loadOnce(edition));
      }
    }
    return providers;
  }

  private static Collection<Edition> editionsIn(List<Path> bundled, List<Path> others)
      throws OperatorException {
    Map<Path, Edition> editions = new LinkedHashMap<>();
    for (Path jar : jarsIn(bundled)) {
      editions.put(jar, new Edition(jar, ""));
    }
    for (Path jar : jarsIn(others)) {
      editions.putIfAbsent(jar, new Edition(jar, stampOf(jar)));
    }
    editions.put(CLASS_PATH, new Edition(CLASS_PATH, ""));
    return editions.values();
  }

  private Label labelOf(Edition edition) throws OperatorException {
    Path jar = edition.jar();
    Label label = labels.get(jar);
    // A jar that neither named its types nor loaded may have been mended since.
    if (label == null || (!Providers.isSummary(label.types()) && !loaded.containsKey(edition))) {
      label = new Label(stampOf(jar), PluginJar.typesNamedBy(jar));
      labels.put(jar, label);
    }
    return label;
  }

  /**
   * A bundled jar must match the server that runs, even after an upgrade has replaced the files.
   */
  private synchronized Loaded loadOnce(Edition edition) throws OperatorException {
    Loaded plugin = loaded.get(edition);
    if (plugin == null) {
      Label label = labels.get(edition.jar());
      if (label != null && !label.stamp().equals(stampOf(edition.jar()))) {
        throw new OperatorException(
            "the plugin "
                + edition.jar()
                + " has been replaced since the start; restart Gatehouse to use it");
      }
      plugin = load(edition);
      loaded.put(edition, plugin);
    }
    return plugin;
  }

  private Loaded load(Edition edition) throws OperatorException {
    PluginJar jar = new PluginJar(edition.jar());
    if (edition.jar().equals(CLASS_PATH)) {
      return jar.loadClassPath();
    }
    Path file = edition.isBundled() ? edition.jar() : copyOf(edition.jar());
    AutoCloseable unloading =
        () -> {
          PluginCalls.Action<RuntimeException> unload = jar::unloadPlugins;
          try {
            PluginCalls.onOwnThread(UNLOAD_LIMIT, unload.asCall());
          } finally {
            if (!file.equals(edition.jar())) {
              Files.deleteIfExists(file);
            }
          }
        };
    try {
      Loaded plugin = jar.load(file);
      opened.add(unloading);
      return plugin;
    } catch (OperatorException e) {
      close(unloading);
      throw e;
    }
  }

  private static List<Path> jarsIn(List<Path> folders) throws OperatorException {
    List<Path> jars = new ArrayList<>();
    for (Path folder : folders) {
      try (Stream<Path> files = Files.list(folder.toRealPath())) {
        files
            .filter(file -> file.getFileName().toString().matches("(?i)[^.].*\\.jar"))
            .sorted()
            .forEach(jars::add);
      } catch (NotDirectoryException e) {
        throw new OperatorException("`plugins` takes folders, and " + folder + " is a file", e);
      } catch (IOException e) {
        throw new OperatorException(
            "cannot read the plugin folder " + folder + "; create it, or take it out of `plugins`",
            e);
      }
    }
    return jars;
  }

  private static String stampOf(Path jar) throws OperatorException {
    try {
      BasicFileAttributes file = Files.readAttributes(jar, BasicFileAttributes.class);
      return file.fileKey() + " " + file.size() + " " + file.lastModifiedTime();
    } catch (IOException e) {
      throw new OperatorException("cannot load the plugin " + jar + ": " + e, e);
    }
  }

  private static Path copyOf(Path jar) throws OperatorException {
    try (InputStream in = Files.newInputStream(jar)) {
      // Written in place, so that the copy keeps its owner-only mode.
      Path copy = Files.createTempFile("gatehouse-plugin-", ".jar");
      try (OutputStream out = Files.newOutputStream(copy)) {
        in.transferTo(out);
      } catch (IOException e) {
        Files.delete(copy);
        throw e;
      }
      return copy;
    } catch (IOException e) {
      throw new OperatorException("cannot load the plugin " + jar + ": " + e, e);
    }
  }

  private static void close(AutoCloseable plugin) {
    try {
      plugin.close();
    } catch (Exception e) {
      LOG.warn("a plugin failed to unload", e);
    }
  }

  @Override
  public synchronized void close() {
    opened.forEach(PluginHost::close);
    opened.clear();
  }
}
