package dev.gatehouse.core.access;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.api.IpRange;
import dev.gatehouse.core.config.ConfigException;
import dev.gatehouse.core.config.ConfigFile;
import dev.gatehouse.core.config.ConfigNode;
import dev.gatehouse.core.config.Location;
import dev.gatehouse.core.parse.ClientRequest;
import dev.gatehouse.core.parse.Peer;
import dev.gatehouse.core.parse.TrustedProxies;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.HttpHeaders;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.statistics.Statistics;
import org.junit.jupiter.api.Test;

/** Holds the tree to a list that is tried rule by rule with the JDK's regular expressions. */
class RuleTreeTest {
  private static final String SEED = "20240229";
  private static final List<String> METHODS = List.of("GET", "HEAD", "POST");
  private static final Map<String, String> RANGE_OF_PREFIX =
      Map.of("10.", "10.0.0.0/8", "10.1.", "10.1.0.0/16", "2001:", "2001::/16");

  /**
   * {@code from} is how an address in the range starts, and {@code env} is a pattern for the header
   * X-Env. An empty text is any. {@code deny} is whether an unknown address fits {@code from}.
   */
  record Written(
      List<String> paths,
      String method,
      String from,
      String host,
      String env,
      List<Written> not,
      boolean deny) {
    String yaml() {
      return "{ paths: ['"
          + String.join("', '", paths)
          + "']"
          + (method.isEmpty() ? "" : ", methods: " + method)
          + (from.isEmpty() ? "" : ", from: '" + RANGE_OF_PREFIX.get(from) + "'")
          + (host.isEmpty() ? "" : ", hosts: '" + host + "'")
          + (env.isEmpty() ? "" : ", headers: { X-Env: '" + env + "' }")
          + (not.isEmpty() ? "" : ", not: " + not.stream().map(Written::yaml).toList())
          + " }";
    }

    boolean takes(Asked asked, boolean anyCase, boolean anySlash, boolean ignoreCase) {
      String path = asked.path();
      String other = path.endsWith("/") ? path.substring(0, path.length() - 1) : path + "/";
      return (method.isEmpty()
              || method.equals(asked.method())
              || (method.equals("GET") && asked.method().equals("HEAD")))
          && (from.isEmpty()
              || (asked.client().equals("unknown") ? deny : asked.client().startsWith(from)))
          && (host.isEmpty() || fits(host, "[^.]+", asked.host().toLowerCase(Locale.ROOT)))
          && (env.isEmpty() || asked.env().stream().anyMatch(line -> fits(env, ".*", line)))
          && not.stream().noneMatch(inner -> inner.takes(asked, anyCase, anySlash, ignoreCase))
          && paths.stream()
              .anyMatch(
                  pattern -> {
                    boolean caseless = anyCase || (ignoreCase && !pattern.startsWith("^"));
                    return matches(pattern, path, caseless)
                        || (anySlash && !path.equals("/") && matches(pattern, other, caseless));
                  });
    }

    private static boolean fits(String pattern, String star, String text) {
      return pattern.startsWith("^")
          ? Pattern.compile(pattern).matcher(text).find()
          : text.matches(pattern.replace(".", "\\.").replace("*", star));
    }
  }

  record Asked(String path, String method, String client, String host, List<String> env) {
    ClientRequest request() {
      HttpHeaders headers =
          new DefaultHttpHeaders()
              .add("host", host)
              .add("x-forwarded-for", client)
              .add("x-env", env);
      IpRange proxy = IpRange.parse("127.0.0.1");
      return new ClientRequest(
          method,
          "/",
          headers,
          new Peer(proxy.network(), 80, null),
          new TrustedProxies(List.of(proxy)));
    }
  }

  private static boolean matches(String pattern, String path, boolean anyCase) {
    int flags = anyCase ? Pattern.CASE_INSENSITIVE | Pattern.UNICODE_CASE : 0;
    if (pattern.startsWith("^")) {
      return Pattern.compile(pattern, flags).matcher(path).find();
    }
    String glob =
        Stream.of(pattern.split("\\*", -1)).map(Pattern::quote).collect(Collectors.joining(".*"));
    return Pattern.compile(glob, flags).matcher(path).matches()
        || (pattern.endsWith("/*") && Pattern.compile(glob, flags).matcher(path + "/").matches());
  }

  /** The line of the first match under each way of comparing, or 0 for none. */
  private static List<Integer> reference(List<Written> rules, Asked asked, boolean ignoreCase) {
    Set<Integer> lines = new LinkedHashSet<>();
    for (boolean anySlash : List.of(false, true)) {
      for (boolean anyCase : List.of(false, true)) {
        lines.add(
            1
                + IntStream.range(0, rules.size())
                    .filter(i -> rules.get(i).takes(asked, anyCase, anySlash, ignoreCase))
                    .findFirst()
                    .orElse(-1));
      }
    }
    return List.copyOf(lines);
  }

  private static RuleTree<Rule> compile(List<Written> written, boolean ignoreCase)
      throws ConfigException {
    Path file = Path.of("rules.yaml");
    ConfigFile config =
        ConfigFile.of(
            file,
            written.stream().map(rule -> "- " + rule.yaml() + "\n").collect(Collectors.joining()),
            Map.of());
    List<Rule> rules = new ArrayList<>();
    for (ConfigNode node : config.root().items()) {
      Rule.Mode mode = written.get(rules.size()).deny() ? Rule.Mode.DENY : Rule.Mode.PUBLIC;
      rules.add(
          new Rule(
              Selector.read(node, ignoreCase),
              mode,
              List.of(),
              Set.of(),
              Set.of(),
              false,
              node.location()));
    }
    config.finish();
    return new RuleTree<>(rules, Rule.open(Rule.Mode.DENY, new Location(file, 0)));
  }

  @Property(seed = SEED, tries = 1000)
  void theTreeFindsWhatAPlainListFinds(
      @ForAll("rules") List<Written> rules,
      @ForAll("requests") List<Asked> requests,
      @ForAll boolean ignoreCase)
      throws ConfigException {
    RuleTree<Rule> tree = compile(rules, ignoreCase);
    for (Asked asked : requests) {
      List<Integer> expected = reference(rules, asked, ignoreCase);

      assertThat(tree.find(asked.path(), asked.request()))
          .as("%s", asked)
          .extracting(rule -> rule.location().line())
          .isEqualTo(expected);

      int first = expected.get(0);
      if (first > 0 && !asked.client().equals("unknown")) {
        assertThat(tree.shadowOf(first - 1))
            .as("the shadow of the rule that took %s", asked)
            .isEmpty();
      }
      Statistics.label("conditions").collect(first > 0 && !rules.get(first - 1).not().isEmpty());
      Statistics.collect(
          expected.size() > 1 ? "readings differ" : first == 0 ? "no match" : "match");
    }
    Statistics.label("conditions").coverage(seen -> seen.check(true).count(cases -> cases > 500));
    Statistics.coverage(
        seen ->
            Stream.of("readings differ", "no match", "match")
                .forEach(kind -> seen.check(kind).count(cases -> cases > 500)));
  }

  @Test
  void eachOfManyRulesIsFoundByItsOwnPath() throws ConfigException {
    RuleTree<Rule> tree =
        compile(
            IntStream.rangeClosed(1, 5000)
                .mapToObj(
                    i -> new Written(List.of("/t/" + i + "/*"), "", "", "", "", List.of(), false))
                .toList(),
            false);
    ClientRequest request = new Asked("/", "GET", "10.0.0.1", "app", List.of()).request();

    assertThat(IntStream.rangeClosed(1, 5001))
        .allMatch(i -> tree.find("/t/" + i + "/a", request).get(0).location().line() == i % 5001);
  }

  private static Arbitrary<String> joined(int most, String... pieces) {
    return Arbitraries.of(pieces).list().ofMaxSize(most).map(parts -> String.join("", parts));
  }

  @Provide
  Arbitrary<List<Written>> rules() {
    return selectors(2, Arbitraries.of(true, false)).list().ofMinSize(1).ofMaxSize(12);
  }

  private static Arbitrary<Written> selectors(int nesting, Arbitrary<Boolean> deny) {
    Arbitrary<String> pattern =
        Arbitraries.oneOf(
            joined(4, "a", "A", "b", "/", "/a", "/b", "É").map(rest -> "/" + rest),
            joined(3, "/a", "/A", "/b", "/é", "/").map(start -> start + "/*"),
            Combinators.combine(
                    Arbitraries.of("/", "/", "*"), joined(5, "a", "B", "/", "/a", "*", "/*", "."))
                .as(String::concat),
            joined(
                    5, "a", "B", "/", "/a", "/?", "/*", "a+", "b{0,2}", ".*", "[ab/]", "[(|]",
                    "\\.", "\\|", "(a|/b)", "(?:/a)?", "|/b", "|^/a/", "$", "\\Q(\\E")
                .map(rest -> "^/" + rest));
    return Combinators.combine(
            pattern.list().ofMinSize(1).ofMaxSize(2),
            Arbitraries.of("", "", "GET", "HEAD", "POST"),
            Arbitraries.of("", "", "", "10.", "10.1.", "2001:"),
            Arbitraries.of("", "", "", "", "", "", "", "", "a.test", "*.test", "^[ab]\\."),
            Arbitraries.of("", "", "", "", "", "", "", "", "dev", "*", "d*v", "^.*v$"),
            nesting == 0
                ? Arbitraries.just(List.<Written>of())
                : Arbitraries.oneOf(
                    Arbitraries.just(List.<Written>of()),
                    selectors(nesting - 1, Arbitraries.just(nesting == 1))
                        .list()
                        .ofMaxSize(nesting)),
            deny)
        .as(Written::new);
  }

  @Provide
  Arbitrary<List<Asked>> requests() {
    return Combinators.combine(
            joined(5, "a", "A", "b", "B", "/", "/a", "/b", "é", ".").map(rest -> "/" + rest),
            Arbitraries.of(METHODS),
            Arbitraries.of("10.1.0.1", "10.2.0.1", "192.0.2.1", "2001:db8::1", "unknown"),
            Arbitraries.of("a.test", "A.Test", "c.test", "b.a.test"),
            Arbitraries.of("dev", "Dev", "div", "prod").list().ofMaxSize(2))
        .as(Asked::new)
        .list()
        .ofSize(30);
  }
}
