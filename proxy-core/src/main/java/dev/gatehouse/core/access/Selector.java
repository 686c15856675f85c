package dev.gatehouse.core.access;

import dev.gatehouse.api.IpAddress;
import dev.gatehouse.api.IpRange;
import dev.gatehouse.api.Refusal;
import dev.gatehouse.core.config.ConfigNode;
import dev.gatehouse.core.config.Scalars;
import dev.gatehouse.core.parse.ClientRequest;
import dev.gatehouse.core.parse.HeaderSpellings;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Which requests a rule or a route is for. An empty list means any.
 *
 * @param methods with HEAD in it wherever GET is
 * @param headers for each name, the patterns of which one must fit one of its lines
 * @param exceptions what {@code not} takes out
 */
public record Selector(
    List<PathPattern> paths,
    Set<String> methods,
    List<IpRange> from,
    List<TextPattern> hosts,
    Map<String, List<TextPattern>> headers,
    List<Selector> exceptions) {
  private static final int MAX_NESTING = 4;

  public static final Selector EVERYTHING =
      new Selector(List.of(PathPattern.ANY), Set.of(), List.of(), List.of(), Map.of(), List.of());

  private static final Set<String> USUAL_METHODS =
      Set.of(
          "GET",
          "HEAD",
          "POST",
          "PUT",
          "PATCH",
          "DELETE",
          "OPTIONS",
          "TRACE",
          "QUERY",
          "PROPFIND",
          "PROPPATCH",
          "MKCOL",
          "MKCALENDAR",
          "COPY",
          "MOVE",
          "LOCK",
          "UNLOCK",
          "REPORT",
          "SEARCH",
          "PURGE");

  /** {@code ignoreCase} is the site's {@code ignore_case}. */
  public static Selector read(ConfigNode node, boolean ignoreCase) {
    return read(node, ignoreCase, 0);
  }

  private static Selector read(ConfigNode node, boolean ignoreCase, int depth) {
    List<PathPattern> paths =
        node.get("paths").parseSome(text -> PathPattern.parse(text, ignoreCase));
    Set<String> methods =
        new HashSet<>(
            node.get("methods").parseSome(text -> Scalars.token(text).toUpperCase(Locale.ROOT)));
    for (String method : methods) {
      if (!USUAL_METHODS.contains(method)) {
        node.get("methods").warn(method + " is not a usual method; is it misspelt?");
      }
    }
    if (methods.contains("GET")) {
      methods.add("HEAD");
    }
    return new Selector(
        paths.isEmpty() ? EVERYTHING.paths : paths,
        Set.copyOf(methods),
        node.get("from").parseSome(IpRange::parse),
        node.get("hosts").parseSome(TextPattern::host),
        headers(node.get("headers")),
        exceptions(node.get("not"), ignoreCase, depth));
  }

  private static Map<String, List<TextPattern>> headers(ConfigNode listed) {
    Map<String, List<TextPattern>> headers = new LinkedHashMap<>();
    listed
        .namedNodes()
        .forEach(
            (name, values) -> {
              if (!name.matches("[-\\w.]+") || values.items().isEmpty()) {
                values.problem("expected a header's name and its value, such as X-Env: staging");
              }
              headers.put(
                  name,
                  values.items().stream()
                      .flatMap(value -> value.parseSecret(TextPattern::headerValue).stream())
                      .toList());
            });
    if (listed.isPresent() && headers.isEmpty()) {
      listed.problem("name a header here, or leave the key out");
    }
    return headers;
  }

  private static List<Selector> exceptions(ConfigNode listed, boolean ignoreCase, int depth) {
    if (listed.isPresent() && (depth == MAX_NESTING || listed.items().isEmpty())) {
      listed.problem("`not` takes conditions, or a list of them, up to " + MAX_NESTING + " deep");
      return List.of();
    }
    List<Selector> exceptions = new ArrayList<>();
    for (ConfigNode item : listed.items()) {
      if (Stream.of("paths", "methods", "from", "hosts", "headers", "not").noneMatch(item::has)) {
        item.problem("give `paths`, `methods`, `from`, `hosts` or `headers` here");
      }
      exceptions.add(read(item, ignoreCase, depth + 1));
    }
    return List.copyOf(exceptions);
  }

  /** Whether it goes by more than its own paths, methods and addresses. */
  public boolean hasFurtherConditions() {
    return !hosts.isEmpty() || !headers.isEmpty() || !exceptions.isEmpty();
  }

  /** Whether this, or an exception at any depth, passes the test. */
  public boolean anywhere(Predicate<Selector> test) {
    return test.test(this) || exceptions.stream().anyMatch(inner -> inner.anywhere(test));
  }

  boolean exceptsAddresses() {
    return exceptions.stream().anyMatch(inner -> inner.anywhere(each -> !each.from.isEmpty()));
  }

  /**
   * The {@linkplain PathPattern#match ways of comparing} under which the hosts, the headers and
   * {@code not} let a request stay.
   *
   * @param ifUnknown whether an unknown address is to stay, at whatever depth it is tested
   */
  int furtherWays(String path, String foldedPath, ClientRequest request, boolean ifUnknown) {
    if (!hosts.isEmpty() && !TextPattern.anyMatches(hosts, request.host())) {
      return 0;
    }
    for (Map.Entry<String, List<TextPattern>> header : headers.entrySet()) {
      if (!fits(header.getKey(), header.getValue(), request)) {
        return 0;
      }
    }
    int ways = PathPattern.ALL_WAYS;
    for (Selector exception : exceptions) {
      if (exception.takesMethod(request.method())
          && exception.takesAddress(request.client(), !ifUnknown)) {
        int byPath = 0;
        for (PathPattern pattern : exception.paths) {
          byPath |= pattern.match(path, foldedPath);
        }
        ways &= ~(byPath & exception.furtherWays(path, foldedPath, request, !ifUnknown));
      }
    }
    return ways;
  }

  /** Refuses a request that fits for some apps and not for others, as {@code X_Env} can make it. */
  private static boolean fits(String name, List<TextPattern> values, ClientRequest request) {
    boolean fits =
        request.headers(name).stream().anyMatch(line -> TextPattern.anyMatches(values, line));
    if (HeaderSpellings.anyLookalike(
        request.headers(), name, line -> TextPattern.anyMatches(values, line) != fits)) {
      throw new Refusal(400, "A header's name is spelt so that some apps would read it as " + name);
    }
    return fits;
  }

  public boolean takesMethod(String method) {
    return methods.isEmpty() || methods.contains(method);
  }

  /** {@code ifUnknown} is the answer when ranges are given and the address is unknown. */
  public boolean takesAddress(@Nullable IpAddress client, boolean ifUnknown) {
    return from.isEmpty() || (client == null ? ifUnknown : IpRange.anyContains(from, client));
  }

  /** Whether this takes every method and address that {@code other} does. */
  boolean coversConditionsOf(Selector other) {
    boolean allMethods =
        methods.isEmpty() || (!other.methods.isEmpty() && methods.containsAll(other.methods));
    boolean allRanges =
        from.isEmpty()
            || (!other.from.isEmpty()
                && other.from.stream()
                    .allMatch(range -> from.stream().anyMatch(ours -> ours.contains(range))));
    return allMethods && allRanges && !hasFurtherConditions();
  }
}
