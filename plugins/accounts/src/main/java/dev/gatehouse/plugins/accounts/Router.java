package dev.gatehouse.plugins.accounts;

import static dev.gatehouse.plugins.accounts.Reply.object;

import dev.gatehouse.api.Endpoint;
import dev.gatehouse.api.EndpointRequest;
import dev.gatehouse.api.Json;
import dev.gatehouse.api.Refusal;
import dev.gatehouse.api.Response;
import dev.gatehouse.api.Unavailable;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Finds a request's route, checks its permission, and puts each answer in the API's envelope. */
final class Router {
  private static final Logger LOG = LoggerFactory.getLogger(Router.class);
  private static final int MAX_BODY_BYTES = 1 << 20;

  private final Map<Route, Pattern> patterns = new LinkedHashMap<>();
  private final Json json;
  private final ApiLogins logins;

  /** Of two routes that fit a request, the first takes it. */
  Router(List<Route> routes, Json json, ApiLogins logins) {
    routes.forEach(route -> patterns.put(route, route.pattern()));
    this.json = json;
    this.logins = logins;
  }

  List<Route> routes() {
    return List.copyOf(patterns.keySet());
  }

  List<Endpoint> endpoints() {
    return Stream.concat(
            routes().stream()
                .filter(Route::hashes)
                .map(route -> endpoint(route.path(), route.method()).hashing()),
            Stream.of(endpoint("/api/*", "GET", "POST", "PUT", "PATCH", "DELETE", "OPTIONS")))
        .toList();
  }

  private Endpoint endpoint(String path, String... methods) {
    return Endpoint.of(methods[0], path, this::answer)
        .withMethods(methods)
        .withMaxBodyBytes(MAX_BODY_BYTES)
        .withHeader("Cache-Control", "no-store")
        .withHeader("X-Content-Type-Options", "nosniff");
  }

  private Response answer(EndpointRequest request) {
    try {
      Reply reply = dispatch(request);
      return json.response(
          reply.status(),
          object("success", true, "message", reply.message(), "data", reply.data()));
    } catch (Refusal refusal) {
      Response error = error(refusal.status(), refusal.getMessage());
      return refusal.retryAfter().map(error::withRetryAfter).orElse(error);
    } catch (RefusalWithHeader refusal) {
      return refusal.answer(this::error);
    } catch (Unavailable outage) {
      return error(503, "The server cannot reach its storage; try again shortly");
    } catch (RuntimeException e) {
      LOG.error("a call to the accounts API failed", e);
      return error(500, "The request failed; the server's log says why");
    }
  }

  private Reply dispatch(EndpointRequest request) {
    if (request.isCrossOrigin()) {
      throw new Refusal(403, "The API takes no request from another site");
    }
    String method = request.method().equals("HEAD") ? "GET" : request.method();
    Set<String> allowed = new TreeSet<>();
    for (Map.Entry<Route, Pattern> candidate : patterns.entrySet()) {
      Route route = candidate.getKey();
      Matcher path = candidate.getValue().matcher(request.path());
      if (path.matches()) {
        if (route.method().equals(method)) {
          ApiCall call = new ApiCall(request, path, json, logins);
          if (route.permission() != null) {
            call.require(route.permission());
          }
          return route.handler().apply(call);
        }
        allowed.add(route.method());
      }
    }
    if (allowed.isEmpty()) {
      throw new Refusal(404, "There is nothing at this path");
    }
    throw new RefusalWithHeader(
        405, "This path does not take " + method, "Allow", String.join(", ", allowed));
  }

  private Response error(int status, String message) {
    String code =
        switch (status) {
          case 401 -> "UNAUTHORIZED";
          case 403 -> "FORBIDDEN";
          case 404 -> "NOT_FOUND";
          case 405 -> "METHOD_NOT_ALLOWED";
          case 409 -> "CONFLICT";
          case 429 -> "RATE_LIMITED";
          case 503 -> "UNAVAILABLE";
          default -> status < 500 ? "VALIDATION_ERROR" : "INTERNAL_ERROR";
        };
    return json.response(
        status, object("success", false, "error", object("code", code, "message", message)));
  }
}
