package dev.gatehouse.core.plugins;

import dev.gatehouse.api.Audit;
import dev.gatehouse.api.Budget;
import dev.gatehouse.api.Credentials;
import dev.gatehouse.api.Events;
import dev.gatehouse.api.Familiarity;
import dev.gatehouse.api.ForwardAuth;
import dev.gatehouse.api.IpRange;
import dev.gatehouse.api.Json;
import dev.gatehouse.api.Logins;
import dev.gatehouse.api.NamedScheme;
import dev.gatehouse.api.OneTimeValues;
import dev.gatehouse.api.Page;
import dev.gatehouse.api.PluginContext;
import dev.gatehouse.api.Proof;
import dev.gatehouse.api.Request;
import dev.gatehouse.api.Response;
import dev.gatehouse.api.Setting;
import dev.gatehouse.api.SiteDirectory;
import dev.gatehouse.api.SiteSupply;
import dev.gatehouse.api.Storage;
import dev.gatehouse.api.StoredPassword;
import dev.gatehouse.api.Users;
import dev.gatehouse.api.manage.Management;
import dev.gatehouse.core.config.ConfigNode;
import dev.gatehouse.core.pages.Messages;
import dev.gatehouse.core.pages.View;
import dev.gatehouse.core.runtime.Commons;
import dev.gatehouse.core.runtime.JsonCodec;
import dev.gatehouse.core.storage.Database;
import dev.gatehouse.core.storage.Keys;
import dev.gatehouse.core.users.SchemeCredentials;
import dev.gatehouse.core.users.StoredPasswords;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Future;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The {@link PluginContext} of one instance. It undoes what the instance registered when it stops.
 */
final class InstanceContext implements PluginContext, Events {
  private final String name;
  private final HostServices host;
  private final Commons commons;
  private final PluginCalls calls;
  private final Instances siblings;
  private final Messages messages;
  private final Queue<Runnable> undo = new ConcurrentLinkedQueue<>();
  private final InstanceThreads threads;
  private volatile @Nullable Database database;

  InstanceContext(String name, HostServices host, PluginCalls calls, Instances siblings) {
    this.siblings = siblings;
    this.messages = host.ground().pages().messages().with(calls.providerClass());
    this.name = name;
    this.host = host;
    this.commons = host.commons();
    this.calls = calls;
    this.threads = new InstanceThreads(name, calls);
  }

  InstanceThreads threads() {
    return threads;
  }

  void open(Database opened) {
    database = opened;
  }

  void close() {
    for (Runnable step = undo.poll(); step != null; step = undo.poll()) {
      step.run();
    }
  }

  /** {@code check} and {@code explain} build instances too, and must leave nothing behind. */
  private Database started() {
    Database opened = database;
    if (opened == null) {
      throw new IllegalStateException(
          "storage, keys, events and timers are available from start() on");
    }
    return opened;
  }

  Logins logins() {
    return host.desk().logins(name);
  }

  private String scoped(String purpose) {
    return "plugin/" + name + "/" + purpose;
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public Clock clock() {
    return commons.time().clock();
  }

  @Override
  public List<IpRange> trustedProxies() {
    return host.ground().trustedProxies().ranges();
  }

  @Override
  public Json json() {
    return JsonCodec.INSTANCE;
  }

  @Override
  public Users users() {
    return host.users();
  }

  @Override
  public Audit audit() {
    return host.audit();
  }

  @Override
  public Credentials credentials() {
    return new SchemeCredentials(name, host.users(), host.audit());
  }

  @Override
  public SiteDirectory sites() {
    return host.desk().sites();
  }

  @Override
  public Management management() {
    return host.desk().management(name, host.users(), host.audit());
  }

  @Override
  public SiteSupply siteSupply() {
    return host.desk().siteSupply(name);
  }

  @Override
  public ForwardAuth forwardAuth(Setting allow) {
    return host.desk().forwardAuth(name, (ConfigNode) allow);
  }

  @Override
  public void onSignIn(NamedScheme scheme, BiConsumer<Proof, Request> listener) {
    started();
    undo.add(
        host.desk()
            .signInListeners()
            .add(
                scheme.name(),
                (proof, request) -> calls.serveAction(() -> listener.accept(proof, request))));
  }

  @Override
  public String language() {
    return messages.language();
  }

  @Override
  public String text(String key, Object... arguments) {
    return messages.get(key, arguments);
  }

  @Override
  public Response error(Request request, int status, String message, Map<String, ?> members) {
    HttpHeaders accept =
        new DefaultHttpHeaders().add(HttpHeaderNames.ACCEPT, request.headers("Accept"));
    return host.ground().pages().error(status, message, accept, members);
  }

  @Override
  public NamedScheme scheme(Setting schemeName) {
    return siblings.refer(schemeName);
  }

  @Override
  public OneTimeValues oneTimeValues(String purpose, Duration lifetime) {
    return commons.shortLived().get(scoped(purpose), lifetime);
  }

  @Override
  public Response page(int status, Page page) {
    return host.ground().pages().render(status, View.of(page));
  }

  @Override
  public StoredPassword storedPassword(String configured) {
    return StoredPasswords.parse(configured);
  }

  @Override
  public Storage storage(String component, List<String> migrations) {
    return new OffLoopStorage(started().migrate("plugin/" + component, migrations));
  }

  @Override
  public byte[] key(String purpose) {
    return new Keys(started()).get(scoped(purpose));
  }

  @Override
  public Events events() {
    return this;
  }

  @Override
  public void publish(String topic, String key) {
    commons.events().publish(scoped(topic), key);
  }

  @Override
  public void subscribe(String topic, Consumer<String> listener) {
    started();
    undo.add(
        commons
            .events()
            .subscribe(scoped(topic), key -> calls.serveAction(() -> listener.accept(key))));
  }

  @Override
  public Budget budget(String purpose, int count, Duration window) {
    return commons.budgets().get(scoped(purpose), count, window);
  }

  @Override
  public Budget passwordGuesses() {
    return host.passwordGuesses();
  }

  @Override
  public <T> Optional<T> guessFor(String name, Request request, Supplier<Optional<T>> check) {
    return host.userGuesses().judge(name, request, check);
  }

  @Override
  public Familiarity familiarity(String name, Request request) {
    return host.users().knownClients().familiarity(name, request);
  }

  @Override
  public <T> CompletionStage<T> offload(Callable<T> work) {
    return threads.run(() -> calls.serveNullable(work::call));
  }

  @Override
  public <T> CompletionStage<T> offloadHash(Callable<T> work) {
    return commons.workers().hash(() -> calls.serveNullable(work::call));
  }

  @Override
  public void every(Duration period, Runnable task) {
    started();
    Future<?> repeating = threads.every(period, task);
    undo.add(() -> repeating.cancel(false));
  }
}
