package dev.gatehouse.testkit;

import static java.util.Objects.requireNonNull;

import dev.gatehouse.core.config.ConfigFile;
import dev.gatehouse.core.config.OperatorException;
import dev.gatehouse.core.listen.Binding;
import dev.gatehouse.core.runtime.Commons;
import dev.gatehouse.core.server.Gatehouse;
import dev.gatehouse.core.server.Installation;
import dev.gatehouse.core.server.Inviter;
import dev.gatehouse.core.server.Snapshot;
import dev.gatehouse.core.server.Workbench;
import dev.gatehouse.core.users.Invitations;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * A real Gatehouse for each test, on free loopback ports, with a {@link TestApp} and a {@link
 * MovableClock}. A leaked buffer fails the test's class.
 *
 * <pre>{@code
 * @RegisterExtension final TestGatehouse gate = new TestGatehouse();
 *
 * gate.start("sites: { 'http://app.test': { proxy: '${APP}', access: public } }");
 * assertThat(gate.get("http://app.test/").status()).isEqualTo(200);
 * }</pre>
 */
public final class TestGatehouse implements BeforeEachCallback, AfterEachCallback {
  private static final String FREE_PORTS =
      "\nlisten: { http: '127.0.0.1:0', https: '127.0.0.1:0', admin: '127.0.0.1:0' }\n";
  private static final String QUICK_STOP = "\ntimeouts: { drain: 200ms }\n";

  static {
    // A public name in a test's config gets the local CA, and never reaches the real one.
    System.setProperty("gatehouse.letsEncrypt", "off");
  }

  private final MovableClock clock = new MovableClock();
  private final Map<String, String> variables = new ConcurrentHashMap<>();
  private final LogWatch log = new LogWatch();
  private @Nullable Path folder;
  private @Nullable TestApp app;
  private @Nullable Gatehouse server;
  private @Nullable String postgres;
  private @Nullable String redis;

  @Override
  public void beforeEach(ExtensionContext context) throws IOException {
    LeakWatch.watch(context);
    log.start();
    folder = Files.createTempDirectory("gatehouse-test");
    app = new TestApp();
    variables.put("APP", app.url());
    if (BothDatabases.wantsPostgres(context)) {
      storeIn(TestPostgres.shared().newDatabase(), TestRedis.shared().url());
    }
  }

  /**
   * Gives these values to {@code database} and {@code redis} in each config that has no {@code
   * database} of its own.
   */
  public void storeIn(String postgresUrl, @Nullable String redisUrl) {
    postgres = postgresUrl;
    redis = redisUrl;
  }

  /** Runs statements on the database, and returns the first column of the rows that they give. */
  public List<@Nullable String> sql(String... statements) {
    return postgres == null
        ? TestStorage.sql(folder().resolve("data/gatehouse.db"), statements)
        : TestStorage.sql(postgres, statements);
  }

  @Override
  public void afterEach(ExtensionContext context) throws IOException, InterruptedException {
    app().close();
    stop();
    Folders.delete(folder());
    log.stop();
  }

  /** Holds the config file, so relative paths start here, and the data folder {@code data}. */
  public Path folder() {
    return requireNonNull(folder);
  }

  /** The config reaches it as <code>${APP}</code>. */
  public TestApp app() {
    return requireNonNull(app);
  }

  public MovableClock clock() {
    return clock;
  }

  /** What was logged in this test: each line's level and message, and those of its exceptions. */
  public List<String> log() {
    return log.lines();
  }

  /** Sets a variable for the config. It sees none of the real environment. */
  public void variable(String name, String value) {
    variables.put(name, value);
  }

  /**
   * Serves this config, stopping an earlier server first but keeping its data. Unless it has its
   * own {@code listen} and {@code timeouts}, free ports and a quick stop are added.
   *
   * @throws IllegalStateException with the operator's message, if it is refused
   */
  public void start(String yaml) {
    stop();
    write(yaml);
    try {
      server = new Gatehouse(this::readConfig, List.of(), clock);
    } catch (OperatorException e) {
      throw refused(e);
    }
  }

  /** Applies a new config to the running server. Throws as {@link #start} does. */
  public void reload(String yaml) {
    write(yaml);
    try {
      server().reload();
    } catch (OperatorException e) {
      throw refused(e);
    }
  }

  private Gatehouse server() {
    return requireNonNull(server, "call start first");
  }

  private void write(String yaml) {
    String text =
        yaml
            + (yaml.matches("(?sm).*^listen:.*") ? "" : FREE_PORTS)
            + (yaml.matches("(?sm).*^timeouts:.*") ? "" : QUICK_STOP)
            + (yaml.matches("(?sm).*^database:.*") ? "" : storageKeys());
    try {
      Files.writeString(configFile(), text);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private String storageKeys() {
    return (postgres == null ? "" : "\ndatabase: '" + postgres + "'\n")
        + (redis == null ? "" : "redis: '" + redis + "'\n");
  }

  public Path configFile() {
    return folder().resolve("gatehouse.yaml");
  }

  private ConfigFile readConfig() throws OperatorException {
    return ConfigFile.read(configFile(), variables);
  }

  private IllegalStateException refused(OperatorException e) {
    return new IllegalStateException(
        String.valueOf(e.getMessage()).replace(folder() + File.separator, ""), e);
  }

  public void stop() {
    if (server != null) {
      server.close();
      server = null;
    }
  }

  /** The plain HTTP port. */
  public int port() {
    return port(Binding.Kind.HTTP);
  }

  public int httpsPort() {
    return port(Binding.Kind.HTTPS);
  }

  /** A client's trust in the local CA, which certifies names such as {@code app.test}. */
  public Trust trust() {
    return new Trust(server().certificates().localCa().rootPem());
  }

  /** Writes the local CA's root to a file, for clients such as curl. */
  public Path rootPem() throws IOException {
    return Files.writeString(
        folder().resolve("root.pem"), server().certificates().localCa().rootPem());
  }

  /** When each HTTPS host's certificate ends. */
  public Map<String, Instant> certificateExpiries() {
    return server().certificates().expiries();
  }

  public int adminPort() {
    return port(Binding.Kind.ADMIN);
  }

  private int port(Binding.Kind kind) {
    return server().port(kind).orElseThrow();
  }

  public Wire connect() throws IOException {
    return Wire.connect(port(), "127.0.0.1");
  }

  public Call call(String method, String url) {
    return new Call(port(), method, url);
  }

  public Call get(String url) {
    return call("GET", url);
  }

  public Call post(String url) {
    return call("POST", url);
  }

  /** Posts these names and values to the site's sign-in page, and returns the cookie to send. */
  public String signIn(String origin, String... fields) {
    return post(origin + "/_login").form(fields).send().cookie();
  }

  /** Works on the stored data as a command does. The server hears of a change within a second. */
  public <T> T onData(Function<Snapshot, T> work) {
    try (Installation installation = new Installation(List.of());
        Commons commons = new Commons(clock);
        Workbench bench =
            new Workbench(Snapshot.compile(readConfig(), installation, commons), commons)) {
      return work.apply(bench.snapshot());
    } catch (OperatorException e) {
      throw refused(e);
    }
  }

  /** The link that {@code gatehouse user invite} prints, on the plain HTTP port. */
  public String invite(String user) {
    Instant end = clock.instant().plus(Duration.ofDays(1));
    Invitations.Terms terms = new Invitations.Terms(null, null, "", List.of(), 1, end);
    return onData(data -> new Inviter(data).invite(data.users().findAny(user).orElseThrow(), terms))
        .url()
        .replaceFirst("^(http://[^/:]+)/", "$1:" + port() + "/");
  }
}
