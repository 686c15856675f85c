package dev.gatehouse.core.server;

import dev.gatehouse.core.config.ConfigNode;
import dev.gatehouse.core.config.OperatorException;
import dev.gatehouse.core.plugins.PluginHost;
import dev.gatehouse.core.plugins.Providers;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** The plugins that a process can use: the bundled ones, and those in a config's folders. */
public final class Installation implements AutoCloseable {
  private final List<Path> bundled;
  private final PluginHost host = new PluginHost();

  /** {@code bundled} holds the archive's {@code plugins} folder, or nothing outside an archive. */
  public Installation(List<Path> bundled) {
    this.bundled = bundled;
  }

  public List<PluginHost.Loaded> bundledPlugins() throws OperatorException {
    return host.load(bundled, List.of());
  }

  /** The bundled plugins, and those in the folders under the config's {@code plugins} key. */
  public List<PluginHost.Loaded> plugins(ConfigNode root) throws OperatorException {
    return host.load(bundled, foldersIn(root));
  }

  /** What {@link #plugins} offer. A bundled one is not loaded until its provider is taken. */
  public Providers providers(ConfigNode root) throws OperatorException {
    return host.providers(bundled, foldersIn(root));
  }

  private static List<Path> foldersIn(ConfigNode root) {
    List<Path> folders = new ArrayList<>();
    for (ConfigNode item : root.get("plugins").items()) {
      Optional<Path> folder = item.path();
      if (folder.isPresent() && Files.notExists(folder.get())) {
        item.warn("there is no folder " + folder.get());
      } else {
        folder.ifPresent(folders::add);
      }
    }
    return folders;
  }

  @Override
  public void close() {
    host.close();
  }
}
