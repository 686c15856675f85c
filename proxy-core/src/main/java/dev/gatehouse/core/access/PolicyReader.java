package dev.gatehouse.core.access;

import dev.gatehouse.api.IpRange;
import dev.gatehouse.core.config.ConfigNode;
import dev.gatehouse.core.config.Location;
import dev.gatehouse.core.config.Spelling;
import dev.gatehouse.core.parse.TrustedProxies;
import dev.gatehouse.core.users.UserDirectory;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;

/** Reads a site's {@code access} key, and warns of likely slips in it. */
public final class PolicyReader {
  private final Map<String, Guard> guards;
  private final Set<String> brokenSchemes;
  private final UserDirectory users;
  private final TrustedProxies proxies;
  private final RuleTrees trees = new RuleTrees();
  private final Principals principals;

  /** {@code brokenSchemes} could not be built, and their mistakes are already noted. */
  public PolicyReader(
      Map<String, Guard> guards,
      Set<String> brokenSchemes,
      UserDirectory users,
      TrustedProxies proxies) {
    this.guards = guards;
    this.brokenSchemes = brokenSchemes;
    this.users = users;
    this.principals = new Principals(users);
    this.proxies = proxies;
  }

  /** For a site whose handler guards itself. */
  public AccessPolicy open(Location location) {
    return new AccessPolicy(
        List.of(Rule.open(Rule.Mode.PUBLIC, location)), trees, principals, false);
  }

  public AccessPolicy read(ConfigNode access) {
    return read(access, false);
  }

  /** {@code ignoreCase} is the site's {@code ignore_case}. */
  public AccessPolicy read(ConfigNode access, boolean ignoreCase) {
    boolean holdsRules = access.items().stream().anyMatch(item -> item.isMap() && !item.has("all"));
    if (!holdsRules) {
      Allow allow = allow(access);
      Rule only =
          new Rule(
              Selector.EVERYTHING,
              allow.mode(),
              allow.guards(),
              Set.of(),
              Set.of(),
              false,
              access.location());
      return compiled(List.of(only));
    }
    List<ConfigNode> nodes = access.items();
    AccessPolicy policy = compiled(nodes.stream().map(node -> rule(node, ignoreCase)).toList());
    for (int i = 0; i < nodes.size(); i++) {
      ConfigNode node = nodes.get(i);
      trees
          .of(policy)
          .shadowOf(i)
          .ifPresent(
              earlier ->
                  node.warn(
                      "this rule can never match: the rule at "
                          + earlier.location()
                          + " comes first and takes its requests"));
    }
    return policy;
  }

  /** Compiles now, so that no event loop has to. */
  private AccessPolicy compiled(List<Rule> rules) {
    AccessPolicy policy = new AccessPolicy(rules, trees, principals);
    trees.of(policy);
    return policy;
  }

  private record Allow(Rule.Mode mode, List<Guard> guards) {}

  private Rule rule(ConfigNode node, boolean ignoreCase) {
    Selector selector = Selector.read(node, ignoreCase);
    boolean deny = node.get("deny").bool(false);
    boolean allows = node.get("allow").isPresent();
    if (deny == allows) {
      node.problem("a rule needs either `allow` or `deny: true`");
    }
    Allow allow = allows ? allow(node.get("allow")) : new Allow(Rule.Mode.DENY, List.of());
    Rule rule =
        new Rule(
            selector,
            allow.mode(),
            allow.guards(),
            Set.copyOf(node.get("users").parseSome(name -> user(name, node.get("users")))),
            Set.copyOf(node.get("groups").parseSome(name -> group(name, node.get("groups")))),
            node.get("preflight").bool(false),
            node.location());
    if (rule.isNarrowed() && (deny || allow.mode() == Rule.Mode.PUBLIC)) {
      node.problem("`users` and `groups` narrow a scheme; they cannot go with `public` or `deny`");
    } else if (!rule.groups().isEmpty()
        && rule.guards().stream().noneMatch(guard -> guard.scheme().namesUsers())) {
      node.get("groups").warn("no scheme of this rule names a user, so nobody is in these groups");
    }
    for (IpRange range : selector.from()) {
      if (proxies.ranges().stream().anyMatch(trusted -> trusted.contains(range))) {
        node.get("from")
            .warn(range + " is inside trusted_proxies, so it is never a client's address");
      }
    }
    return rule;
  }

  private String user(String name, ConfigNode place) {
    if (!name.contains(":") && users.names().stream().noneMatch(name::equalsIgnoreCase)) {
      place.warn("there is no user \"" + name + "\"" + Spelling.hint(name, users.names()));
    }
    return name.toLowerCase(Locale.ROOT);
  }

  private String group(String name, ConfigNode place) {
    if (!users.groups().contains(name)) {
      place.warn("nobody is in the group \"" + name + "\"" + Spelling.hint(name, users.groups()));
    }
    return name;
  }

  private Allow allow(ConfigNode allow) {
    boolean all = allow.isMap();
    ConfigNode list = all ? allow.get("all") : allow;
    if (!list.isPresent()) {
      list.problem("expected `public`, a scheme, a list of schemes, or {all: [schemes]}");
    }
    List<String> names = list.parseSome(this::schemeName);
    if (names.contains("public")) {
      if (all || list.items().size() > 1) {
        list.problem("`public` stands alone; it cannot be listed with schemes");
      }
      return new Allow(Rule.Mode.PUBLIC, List.of());
    }
    List<Guard> named =
        names.stream().distinct().map(guards::get).filter(Objects::nonNull).toList();
    return new Allow(named.isEmpty() ? Rule.Mode.DENY : all ? Rule.Mode.ALL : Rule.Mode.ANY, named);
  }

  private String schemeName(String name) {
    if (name.equals("public") || guards.containsKey(name) || brokenSchemes.contains(name)) {
      return name;
    }
    Set<String> known = new TreeSet<>(guards.keySet());
    known.addAll(brokenSchemes);
    known.add("public");
    throw new IllegalArgumentException(
        "unknown scheme \"" + name + "\"" + Spelling.hint(name, known));
  }
}
