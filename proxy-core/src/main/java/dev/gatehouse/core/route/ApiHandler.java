package dev.gatehouse.core.route;

import static java.util.Objects.requireNonNull;

import dev.gatehouse.api.Endpoint;
import dev.gatehouse.api.EndpointRequest;
import dev.gatehouse.api.Refusal;
import dev.gatehouse.api.Response;
import dev.gatehouse.core.config.ConfigNode;
import dev.gatehouse.core.exchange.BufferedRequest;
import dev.gatehouse.core.exchange.Exchange;
import dev.gatehouse.core.exchange.Handler;
import dev.gatehouse.core.exchange.Outbound;
import dev.gatehouse.core.parse.Percent;
import dev.gatehouse.core.plugins.Instances;
import dev.gatehouse.core.runtime.Commons;
import dev.gatehouse.core.runtime.Freshness;
import dev.gatehouse.core.runtime.JsonCodec;
import dev.gatehouse.core.runtime.Workers;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletionException;

/** The {@code serve} handler: the endpoints of one or more plugin instances. */
final class ApiHandler implements Handler {
  private final Map<String, List<Endpoint>> byPath = new HashMap<>();
  private final Map<String, String> owners = new HashMap<>();
  private final Instances instances;
  private final Workers workers;
  private final Freshness freshness;
  private final Set<String> names;

  ApiHandler(ConfigNode serve, Instances instances, Commons commons) {
    this.instances = instances;
    this.workers = commons.workers();
    this.freshness = commons.freshness();
    this.names = new LinkedHashSet<>(serve.parseSome(instances::servable));
    for (String name : names) {
      for (Endpoint endpoint : instances.endpointsOf(name)) {
        String owner = owners.putIfAbsent(endpoint.path(), name);
        if (owner != null && !owner.equals(name)) {
          serve.problem(
              "\"%s\" and \"%s\" both answer %s; serve them on different sites"
                  .formatted(owner, name, endpoint.path()));
        }
        byPath.computeIfAbsent(endpoint.path(), unused -> new ArrayList<>()).add(endpoint);
      }
    }
  }

  @Override
  public void handle(Exchange exchange, Outbound outbound) {
    String method = exchange.request().method();
    Set<String> allowed = new TreeSet<>();
    Endpoint nearest = null;
    for (Endpoint endpoint : candidates(Percent.decode(outbound.rawPath()))) {
      if (endpoint.methods().contains(method)
          || (method.equals("HEAD") && endpoint.methods().contains("GET"))) {
        call(exchange, endpoint);
        return;
      }
      nearest = nearest == null ? endpoint : nearest;
      allowed.addAll(endpoint.methods());
    }
    if (nearest == null) {
      exchange.respond(error(404, "There is nothing at this path"));
    } else {
      addHeaders(exchange, nearest);
      exchange.respond(
          error(405, "This path does not take " + method)
              .withHeader("Allow", String.join(", ", allowed)));
    }
  }

  /** The exact path first, then subtrees from the longest. */
  private List<Endpoint> candidates(String path) {
    List<Endpoint> found = new ArrayList<>(byPath.getOrDefault(path, List.of()));
    byPath.keySet().stream()
        .filter(key -> key.endsWith("/*") && path.regionMatches(0, key, 0, key.length() - 1))
        .sorted(Comparator.comparingInt(String::length).reversed())
        .forEach(key -> found.addAll(byPath.getOrDefault(key, List.of())));
    return found;
  }

  private void call(Exchange exchange, Endpoint endpoint) {
    addHeaders(exchange, endpoint);
    BufferedRequest.read(
        exchange,
        endpoint.maxBodyBytes(),
        request -> {
          switch (endpoint.runsOn()) {
            case EVENT_LOOP -> exchange.respond(answer(endpoint, request));
            case WORKER -> {
              String owner = requireNonNull(owners.get(endpoint.path()));
              exchange.await(
                  instances.runFor(owner, () -> answer(endpoint, request)), exchange::respond);
            }
            case HASH_POOL ->
                exchange.await(workers.hash(() -> answer(endpoint, request)), exchange::respond);
          }
        });
  }

  private static void addHeaders(Exchange exchange, Endpoint endpoint) {
    if (!endpoint.headers().isEmpty()) {
      exchange.editResponseHeaders(headers -> endpoint.headers().forEach(headers::set));
    }
  }

  private Response answer(Endpoint endpoint, EndpointRequest request) {
    // Endpoints grant access from their caches too.
    freshness.require();
    try {
      return requireNonNull(endpoint.handler().handle(request), "an endpoint returned null");
    } catch (Refusal refusal) {
      Response error = error(refusal.status(), refusal.getMessage());
      return refusal.retryAfter().map(error::withRetryAfter).orElse(error);
    } catch (Exception e) {
      throw new CompletionException(e);
    }
  }

  boolean serves(String instance) {
    return names.contains(instance);
  }

  @Override
  public String toString() {
    return "serve " + String.join(", ", names);
  }

  private static Response error(int status, String message) {
    return JsonCodec.INSTANCE.response(status, Map.of("error", message));
  }
}
