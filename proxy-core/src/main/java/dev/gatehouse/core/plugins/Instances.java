package dev.gatehouse.core.plugins;

import static java.util.Objects.requireNonNull;

import dev.gatehouse.api.Endpoint;
import dev.gatehouse.api.NamedScheme;
import dev.gatehouse.api.PluginContext;
import dev.gatehouse.api.Scheme;
import dev.gatehouse.api.Service;
import dev.gatehouse.api.Setting;
import dev.gatehouse.core.access.Guard;
import dev.gatehouse.core.config.ConfigNode;
import dev.gatehouse.core.config.OperatorException;
import dev.gatehouse.core.config.Scalars;
import dev.gatehouse.core.storage.Database;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletionStage;
import java.util.function.BiFunction;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The schemes and services of one config. */
public final class Instances {
  private static final Logger LOG = LoggerFactory.getLogger(Instances.class);
  private static final Duration START_LIMIT = Duration.ofSeconds(60);
  private static final Duration STOP_LIMIT = Duration.ofSeconds(10);

  record Instance(
      String type,
      Service service,
      InstanceContext context,
      PluginCalls calls,
      List<Endpoint> endpoints) {}

  private final HostServices host;
  private final Map<String, Instance> instances = new LinkedHashMap<>();
  private final Map<String, Guard> guards = new LinkedHashMap<>();
  private final Set<String> broken = new HashSet<>();
  private final ArrayDeque<Instance> started = new ArrayDeque<>();
  private final Map<String, ConfigNode> nodes = new HashMap<>();
  private final List<Setting> references = new ArrayList<>();

  /** Reads {@code schemes} and {@code services}. Nothing is started. */
  public Instances(ConfigNode root, Providers providers, HostServices host) {
    this.host = host;
    root.get("schemes")
        .namedNodes()
        .forEach(
            (name, node) ->
                add(
                    name,
                    node,
                    providers.schemes(),
                    (provider, context) -> {
                      Scheme scheme = provider.create(node, context);
                      Scheme hosted =
                          new HostedScheme(scheme, new PluginCalls(provider, name), context);
                      guards.put(name, new Guard(name, hosted, hosted.signIn().orElse(null)));
                      return scheme;
                    }));
    root.get("services")
        .namedNodes()
        .forEach(
            (name, node) ->
                add(
                    name,
                    node,
                    providers.services(),
                    (provider, context) -> provider.create(node, context)));
  }

  private <P> void add(
      String name,
      ConfigNode node,
      Map<String, Offer<P>> providers,
      BiFunction<P, PluginContext, Service> create) {
    if (name.equalsIgnoreCase("public") || !name.matches("[\\p{L}\\p{N}_.-]{1,64}")) {
      node.problem("a name is 1 to 64 letters, digits, dots, - or _, and cannot be \"public\"");
    } else if (instances.containsKey(name)) {
      node.problem("a scheme has this name too");
    }
    P provider =
        node.get("type").parse(type -> Scalars.oneOf(type, "type", providers).take()).orElse(null);
    if (provider == null) {
      giveUp(name, node);
      return;
    }
    PluginCalls calls = new PluginCalls(provider, name);
    InstanceContext context = new InstanceContext(name, host, calls, this);
    try {
      Service service = calls.within(START_LIMIT, () -> create.apply(provider, context));
      List<Endpoint> endpoints =
          calls.call(service::endpoints).stream().map(own -> hosted(own, calls)).toList();
      nodes.put(name, node);
      instances.put(
          name, new Instance(node.get("type").text(), service, context, calls, endpoints));
    } catch (Exception e) {
      node.problem(calls + " failed: " + reason(e));
      giveUp(name, node);
    }
  }

  NamedScheme refer(Setting name) {
    references.add(name);
    return new SchemeReference(name.text(), this);
  }

  Instance instance(String name) {
    return requireNonNull(instances.get(name), () -> "there is no scheme \"" + name + "\"");
  }

  /** Lets each instance check itself against the others and the sites. */
  public void validate() {
    boolean resolved = broken.isEmpty();
    for (Setting reference : references) {
      resolved &=
          reference
              .parse(name -> broken.contains(name) ? name : Scalars.oneOf(name, "scheme", guards))
              .isPresent();
    }
    if (resolved) {
      instances.forEach(this::validate);
    }
  }

  private void validate(String name, Instance instance) {
    try {
      instance.calls().runWithin(START_LIMIT, instance.service()::validate);
    } catch (Exception e) {
      requireNonNull(nodes.get(name)).problem(instance.calls() + " failed: " + reason(e));
    }
  }

  private static String reason(Exception e) {
    return e instanceof PluginFailure ? String.valueOf(e.getMessage()) : e.toString();
  }

  private void giveUp(String name, ConfigNode node) {
    node.acceptAnyKey();
    broken.add(name);
  }

  private static Endpoint hosted(Endpoint own, PluginCalls calls) {
    return new Endpoint(
        own.path(),
        own.methods(),
        request -> calls.serve(() -> own.handler().handle(request)),
        own.maxBodyBytes(),
        own.headers(),
        own.runsOn());
  }

  public Map<String, Guard> guards() {
    return Collections.unmodifiableMap(guards);
  }

  /** The names that could not be built. Their mistakes are already noted. */
  public Set<String> broken() {
    return Collections.unmodifiableSet(broken);
  }

  /** Returns {@code name} if a site can {@code serve} it, and otherwise throws with the reason. */
  public String servable(String name) {
    if (!broken.contains(name)
        && Scalars.oneOf(name, "scheme or service", instances).endpoints().isEmpty()) {
      throw new IllegalArgumentException("\"" + name + "\" has no API to serve");
    }
    return name;
  }

  public List<Endpoint> endpointsOf(String name) {
    Instance instance = instances.get(name);
    return instance == null ? List.of() : instance.endpoints();
  }

  /** Runs an instance's endpoint on that instance's own workers. */
  public <T> CompletionStage<T> runFor(String name, Callable<T> work) {
    return instance(name).context().threads().run(work);
  }

  /** Starts them in order. If one fails, those before it are stopped again. */
  public void start(Database database) throws OperatorException {
    for (String name : instances.keySet()) {
      start(name, database);
    }
  }

  /** The plugins' own objects of this class, by name. */
  public <T> Map<String, T> ofClass(Class<T> type) {
    Map<String, T> found = new LinkedHashMap<>();
    instances.forEach(
        (name, instance) -> {
          if (type.isInstance(instance.service())) {
            found.put(name, type.cast(instance.service()));
          }
        });
    return found;
  }

  /** Starts one, unless it has started. A command needs no more. */
  public void start(String name, Database database) throws OperatorException {
    Instance instance = instance(name);
    if (!started.contains(instance)) {
      started.push(instance);
      instance.context().open(database);
      try {
        instance.calls().runWithin(START_LIMIT, instance.service()::start);
      } catch (Exception e) {
        stop();
        String reason = e.getMessage() == null ? e.toString() : e.getMessage();
        throw new OperatorException(
            "\"" + instance.context().name() + "\" cannot start: " + reason, e);
      }
    }
  }

  public void stop() {
    for (Instance instance = started.poll(); instance != null; instance = started.poll()) {
      instance.context().close();
      try {
        instance.calls().runWithin(STOP_LIMIT, instance.service()::stop);
      } catch (Exception e) {
        LOG.warn("{} failed to stop", instance.calls(), e);
      }
      instance.context().threads().close();
    }
  }
}
