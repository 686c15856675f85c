package dev.gatehouse.translation.traefik;

import dev.gatehouse.translation.Untranslatable;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The static config's {@code entryPoints}. Without them, only the usual names are known. */
record EntryPoints(Options defined) {
  /**
   * One entry point of one router.
   *
   * @param address with {@code *} for its host
   * @param doubt why the router must be closed there, or null
   */
  record Use(SiteAddress address, Options entryPoint, @Nullable String doubt) {}

  private static final Pattern ADDRESS = Pattern.compile("(.*):([0-9]{1,5}|\\p{Co})(?:/tcp)?");

  List<Use> of(Options router) {
    boolean tls = router.get("tls").isOn();
    List<String> names = router.get("entryPoints").list();
    List<Use> uses = new ArrayList<>();
    for (String name : names.isEmpty() ? defaults(tls) : names) {
      Options entryPoint = defined.child(name);
      // Such an entry point redirects each request before any router sees it.
      if (!entryPoint.get("http.redirections").isPresent()) {
        uses.add(use(entryPoint, tls || entryPoint.get("http.tls").isOn()));
      }
    }
    // A port speaks one protocol here. Traefik would also take TLS on 80, and plain HTTP on 443.
    List<Use> usual = uses.stream().filter(use -> !use.address().port().matches("80|443")).toList();
    if (usual.isEmpty() && !uses.isEmpty()) {
      throw new Untranslatable(
          uses.get(0).address().port().equals("80")
              ? "the router speaks TLS on port 80; give it an entry point for HTTPS"
              : "the router speaks plain HTTP on port 443; set its `tls`, or the entry point's `http.tls`");
    }
    return usual;
  }

  private List<String> defaults(boolean tls) {
    List<Options> all =
        defined.children().stream()
            .filter(
                entry ->
                    !entry.key().equals("traefik") && !entry.get("address").text().endsWith("/udp"))
            .toList();
    List<Options> chosen = all.stream().filter(entry -> entry.get("asDefault").isTrue()).toList();
    return all.isEmpty()
        ? List.of(tls ? "websecure" : "web")
        : (chosen.isEmpty() ? all : chosen).stream().map(Options::name).toList();
  }

  private static Use use(Options entryPoint, boolean tls) {
    Matcher address = ADDRESS.matcher(entryPoint.get("address").text());
    if (!address.matches()) {
      boolean secure = entryPoint.key().matches("web-?secure|https");
      return new Use(
          new SiteAddress(secure || tls, "*", ""),
          entryPoint,
          secure || entryPoint.key().matches("web|http")
              ? null
              : "the address of the entry point "
                  + entryPoint.name()
                  + " is unknown, and may be a private one");
    }
    String port = address.group(2);
    return new Use(
        new SiteAddress(tls, "*", port.equals(tls ? "443" : "80") ? "" : port),
        entryPoint,
        address.group(1).matches("|0\\.0\\.0\\.0|\\[::]")
            ? null
            : "the entry point "
                + entryPoint.name()
                + " listens on one address only; set `listen` to match");
  }
}
