package dev.gatehouse.core.server;

import dev.gatehouse.api.Budget;
import dev.gatehouse.core.access.PolicyReader;
import dev.gatehouse.core.audit.AuditLog;
import dev.gatehouse.core.config.ConfigFile;
import dev.gatehouse.core.config.ConfigNode;
import dev.gatehouse.core.config.OperatorException;
import dev.gatehouse.core.exchange.Ground;
import dev.gatehouse.core.exchange.Limits;
import dev.gatehouse.core.exchange.Timeouts;
import dev.gatehouse.core.listen.Binding;
import dev.gatehouse.core.listen.ListenSettings;
import dev.gatehouse.core.login.LoginSettings;
import dev.gatehouse.core.pages.Pages;
import dev.gatehouse.core.parse.TrustedProxies;
import dev.gatehouse.core.plugins.HostServices;
import dev.gatehouse.core.plugins.Instances;
import dev.gatehouse.core.plugins.Providers;
import dev.gatehouse.core.route.RouteReader;
import dev.gatehouse.core.runtime.Commons;
import dev.gatehouse.core.runtime.Lifecycle;
import dev.gatehouse.core.site.AppHeaders;
import dev.gatehouse.core.site.Sites;
import dev.gatehouse.core.site.SitesReader;
import dev.gatehouse.core.storage.Database;
import dev.gatehouse.core.storage.StorageSettings;
import dev.gatehouse.core.telemetry.LogSettings;
import dev.gatehouse.core.tls.TlsSettings;
import dev.gatehouse.core.users.UserDirectory;
import dev.gatehouse.core.users.UserGuesses;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * A whole config, compiled and checked. Building one binds nothing and writes nothing, and nothing
 * in it changes while it serves.
 */
public record Snapshot(
    ConfigFile config,
    StorageSettings storage,
    ListenSettings listen,
    LogSettings log,
    Ground ground,
    LoginSettings login,
    Budget passwordGuesses,
    UserDirectory users,
    AuditLog audit,
    Desk desk,
    Instances instances,
    Sites sites,
    TlsSettings tls,
    AppHeaders appHeaders,
    List<Lifecycle> lifecycles) {

  /** Throws with every mistake in the config, or else with each {@code expect} test that fails. */
  public static Snapshot compile(ConfigFile config, Installation installation, Commons commons)
      throws OperatorException {
    ConfigNode root = config.root();
    ListenSettings listen = ListenSettings.read(root.get("listen"));
    StorageSettings storage = StorageSettings.read(root);
    Ground ground =
        new Ground(
            commons.time(),
            Limits.read(config.limits()),
            Timeouts.read(root.get("timeouts")),
            TrustedProxies.read(root.get("trusted_proxies")),
            Pages.read(root.get("login")));
    LoginSettings login = LoginSettings.read(root.get("login"));
    Budget guesses = commons.budgets().get("passwords", login.guesses(), login.guessWindow());
    UserDirectory users = new UserDirectory(root.get("users"), commons);
    UserGuesses userGuesses =
        new UserGuesses(
            root.get("login").get("user_guesses"),
            users.knownClients(),
            commons.budgets(),
            ground.pages().messages());
    AuditLog audit = new AuditLog(root.get("audit"), commons);
    Desk desk = new Desk();
    Providers providers = installation.providers(root);
    Instances instances =
        new Instances(
            root,
            providers,
            new HostServices(commons, ground, users, guesses, userGuesses, audit, desk));
    PolicyReader policies =
        new PolicyReader(instances.guards(), instances.broken(), users, ground.trustedProxies());
    LogSettings log = LogSettings.read(root.get("log"));

    List<Path> neverServed =
        Stream.concat(storage.files(), Stream.of(root.location().file(), log.accessFile()))
            .filter(Objects::nonNull)
            .toList();
    RouteReader routes = new RouteReader(instances, commons, neverServed, null);
    Sites sites =
        new SitesReader(listen, login, policies, routes, desk.readFallbacks(policies))
            .read(root, desk.supplied().hasSupplier());
    Snapshot snapshot =
        new Snapshot(
            config,
            storage,
            listen,
            log,
            ground,
            login,
            guesses,
            users,
            audit,
            desk,
            instances,
            sites,
            TlsSettings.read(root, listen, sites, providers, commons.time().clock()),
            new AppHeaders(root.get("identity_headers"), login, instances.guards().values()),
            routes.lifecycles());
    desk.show(snapshot.sites(), instances);
    desk.supplied().addTo(snapshot, neverServed, commons);
    desk.admin().read(snapshot, routes);
    instances.validate();
    Expectations expectations = new Expectations(root.get("expect"));
    config.finish();
    expectations.run(snapshot);
    config.findings().refuseIfMistaken();
    return snapshot;
  }

  /** This config with the sites that its plugins supply, whose handlers are {@code added}. */
  Snapshot with(Sites allSites, TlsSettings allTls, List<Lifecycle> added) {
    return new Snapshot(
        config,
        storage,
        listen,
        log,
        ground,
        login,
        passwordGuesses,
        users,
        audit,
        desk,
        instances,
        allSites,
        allTls,
        appHeaders,
        Stream.concat(lifecycles.stream(), added.stream()).toList());
  }

  /** Opens the stored data, and starts no plugin. */
  void open(Database database) {
    audit.start(database);
    users.start(database);
  }

  public Path data() {
    return storage.data();
  }

  List<Binding> bindings() {
    return listen.bindings(sites.bindings());
  }

  void start(Database database, Commons commons) throws OperatorException {
    open(database);
    sites.jwts().start(database, commons);
    instances.start(database);
    lifecycles.forEach(Lifecycle::start);
  }

  /** Ends its background work, while its plugins still answer the requests under way. */
  void retire() {
    lifecycles.forEach(Lifecycle::stop);
    desk.supplied().retire();
  }

  void stop() {
    retire();
    instances.stop();
    users.stop();
    audit.stop();
  }
}
