package dev.gatehouse.core.plugins;

import static java.util.Objects.requireNonNull;

import dev.gatehouse.core.config.OperatorException;
import dev.gatehouse.core.runtime.Version;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.TreeSet;
import java.util.jar.Attributes;
import java.util.jar.JarFile;
import java.util.jar.Manifest;
import java.util.stream.Stream;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;
import org.pf4j.ClassLoadingStrategy;
import org.pf4j.ExtensionPoint;
import org.pf4j.JarPluginLoader;
import org.pf4j.JarPluginManager;
import org.pf4j.PluginClassLoader;
import org.pf4j.PluginDescriptor;
import org.pf4j.PluginLoader;
import org.pf4j.PluginManager;
import org.pf4j.PluginRuntimeException;
import org.pf4j.PluginState;
import org.pf4j.PluginWrapper;

/**
 * One jar, in a PF4J manager of its own, so that a new version of a plugin can load while the old
 * one still serves. PF4J only logs a broken plugin and carries on; here it is a refusal.
 */
final class PluginJar extends JarPluginManager {
  private static final Duration LOAD_LIMIT = Duration.ofSeconds(60);

  private final Path jar;
  private List<Path> libraries = List.of();

  /** {@code jar} is where the operator put it. */
  PluginJar(Path jar) {
    this.jar = jar;
    // Without this, PF4J ignores Plugin-Requires.
    setSystemVersion(Version.CURRENT);
  }

  /** Parent first, so a copy of the API inside a jar cannot replace the real one. */
  private static final class Loader extends PluginClassLoader {
    private final Path jar;

    Loader(PluginManager manager, PluginDescriptor descriptor, Path jar) {
      super(manager, descriptor, new ApiClassLoader(), ClassLoadingStrategy.APD);
      this.jar = jar;
    }
  }

  /** The jar that an extension came from, or else its class. */
  static String originOf(Object extension) {
    return extension.getClass().getClassLoader() instanceof Loader loader
        ? loader.jar.toString()
        : extension.getClass().getName();
  }

  @Override
  protected PluginLoader createPluginLoader() {
    return new JarPluginLoader(this) {
      @Override
      public ClassLoader loadPlugin(Path file, PluginDescriptor descriptor) {
        Loader loader = new Loader(pluginManager, descriptor, jar);
        loader.addFile(file.toFile());
        libraries.forEach(library -> loader.addFile(library.toFile()));
        return loader;
      }
    };
  }

  /** Loads {@code file}, which is the jar or a copy of it. */
  PluginHost.Loaded load(Path file) throws OperatorException {
    return refusing(() -> start(file));
  }

  /** The extensions on the server's own class path. */
  PluginHost.Loaded loadClassPath() throws OperatorException {
    ClassLoader own = PluginJar.class.getClassLoader();
    return refusing(
        () ->
            new PluginHost.Loaded(jar.toString(), Version.CURRENT, "", jar, extensions(null, own)));
  }

  private PluginHost.Loaded refusing(PluginCalls.Call<PluginHost.Loaded, ?> loading)
      throws OperatorException {
    try {
      return PluginCalls.onOwnThread(LOAD_LIMIT, loading);
    } catch (Exception e) {
      throw new OperatorException("cannot load the plugin " + jar + ": " + reason(e), e);
    }
  }

  private static String reason(Throwable failure) {
    Throwable cause = failure.getCause();
    if (cause != null) {
      return reason(cause);
    }
    if (failure instanceof ZipException) {
      return "it is not a jar, or not a whole one; copy it again";
    }
    if (failure instanceof UnsupportedClassVersionError) {
      return "it was built for a later Java than this one, " + Runtime.version().feature();
    }
    if (failure instanceof ClassNotFoundException) {
      return "it lacks the class " + failure.getMessage() + "; pack its libraries into the jar";
    }
    return failure instanceof PluginRuntimeException || failure instanceof PluginFailure
        ? String.valueOf(failure.getMessage())
        : failure.toString();
  }

  private PluginHost.Loaded start(Path file) throws IOException, ReflectiveOperationException {
    readManifest(file);
    String id = requireNonNull(loadPlugin(file), "it is not a plugin");
    PluginWrapper plugin = getPlugin(id);
    PluginDescriptor descriptor = plugin.getDescriptor();
    if (plugin.getPluginState() == PluginState.DISABLED) {
      throw new PluginRuntimeException(
          "it needs plugin API " + descriptor.getRequires() + ", and this is " + Version.CURRENT);
    }
    Thread.currentThread().setContextClassLoader(plugin.getPluginClassLoader());
    if (startPlugin(id) != PluginState.STARTED) {
      throw new PluginRuntimeException("it did not start: " + plugin.getFailedException());
    }
    List<ExtensionPoint> extensions = extensions(id, plugin.getPluginClassLoader());
    if (extensions.isEmpty()) {
      throw new PluginRuntimeException(
          "it lists no extension in META-INF/extensions.idx; build it with PF4J's annotation processor");
    }
    return new PluginHost.Loaded(
        id, descriptor.getVersion(), descriptor.getPluginDescription(), jar, extensions);
  }

  /**
   * The manifest's {@code Gatehouse-Types}. Empty if there is none, or if loading has more to say.
   */
  static String typesNamedBy(Path jar) {
    try (JarFile opened = new JarFile(jar.toFile(), false)) {
      return Objects.toString(mainAttributesOf(opened).getValue("Gatehouse-Types"), "").strip();
    } catch (IOException reportedByLoading) {
      return "";
    }
  }

  private static Attributes mainAttributesOf(JarFile jar) throws IOException {
    return Objects.requireNonNullElseGet(jar.getManifest(), Manifest::new).getMainAttributes();
  }

  private void readManifest(Path file) throws IOException {
    try (JarFile opened = new JarFile(file.toFile(), false)) {
      Attributes main = mainAttributesOf(opened);
      for (String required : List.of("Plugin-Id", "Plugin-Version")) {
        if (Objects.toString(main.getValue(required), "").isBlank()) {
          throw new PluginRuntimeException("it is not a plugin: its manifest has no " + required);
        }
      }
      if (!Objects.toString(main.getValue("Plugin-Dependencies"), "").isBlank()) {
        throw new PluginRuntimeException(
            "it has Plugin-Dependencies, but no plugin sees the classes of another");
      }
      if (!file.equals(jar)) {
        // The JDK would look for them beside the copy.
        libraries =
            Stream.of(Objects.toString(main.getValue("Class-Path"), "").split(" "))
                .filter(entry -> !entry.isEmpty())
                .map(entry -> Path.of(jar.toUri().resolve(URI.create(entry))))
                .filter(Files::exists)
                .toList();
      }
    }
  }

  private List<ExtensionPoint> extensions(@Nullable String id, ClassLoader loader)
      throws ReflectiveOperationException {
    List<ExtensionPoint> extensions = new ArrayList<>();
    for (String name : new TreeSet<>(getExtensionClassNames(id))) {
      try {
        extensions.add(
            loader.loadClass(name).asSubclass(ExtensionPoint.class).getConstructor().newInstance());
      } catch (NoSuchMethodException | IllegalAccessException e) {
        throw new PluginRuntimeException(
            name + " must be public, with a public constructor that takes nothing");
      }
    }
    return extensions;
  }
}
