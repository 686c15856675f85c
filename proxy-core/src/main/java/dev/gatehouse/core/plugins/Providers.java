package dev.gatehouse.core.plugins;

import dev.gatehouse.api.DnsProvider;
import dev.gatehouse.api.SchemeProvider;
import dev.gatehouse.api.ServiceProvider;
import dev.gatehouse.core.config.OperatorException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The providers that the plugins offer, by type. */
public final class Providers {
  /** Loads a plugin that has so far only named its types. */
  interface Loading {
    PluginHost.Loaded load() throws OperatorException;
  }

  private static final Pattern SUMMARY =
      Pattern.compile("none|(scheme|service|dns) [^\\s,]+(, (scheme|service|dns) [^\\s,]+)*");

  private final Shelf<SchemeProvider> schemes =
      new Shelf<>("scheme", SchemeProvider.class, SchemeProvider::type, own -> own);
  private final Shelf<ServiceProvider> services =
      new Shelf<>("service", ServiceProvider.class, ServiceProvider::type, own -> own);
  private final Shelf<DnsProvider> dns =
      new Shelf<>(
          "dns",
          DnsProvider.class,
          DnsProvider::type,
          own -> new HostedDnsProvider(own, new PluginCalls(own)));
  private final List<Shelf<?>> shelves = List.of(schemes, services, dns);

  Providers() {}

  public static Providers of(List<PluginHost.Loaded> plugins) throws OperatorException {
    Providers providers = new Providers();
    for (PluginHost.Loaded plugin : plugins) {
      providers.add(plugin);
    }
    return providers;
  }

  void add(PluginHost.Loaded plugin) throws OperatorException {
    for (Shelf<?> shelf : shelves) {
      shelf.add(plugin);
    }
  }

  /** Whether {@link #addUnloaded} can read all of it, so that no type would be lost. */
  static boolean isSummary(String text) {
    return SUMMARY.matcher(text).matches();
  }

  /** {@code summary} is what {@link #summary} would say of that plugin once it is loaded. */
  void addUnloaded(Path jar, String summary, Loading loading) throws OperatorException {
    for (String named : summary.split(", ", -1)) {
      for (Shelf<?> shelf : shelves) {
        if (named.startsWith(shelf.kind + " ")) {
          shelf.addUnloaded(jar, named.substring(shelf.kind.length() + 1), loading);
        }
      }
    }
  }

  public Map<String, Offer<SchemeProvider>> schemes() {
    return schemes.offers;
  }

  public Map<String, Offer<ServiceProvider>> services() {
    return services.offers;
  }

  public Map<String, Offer<DnsProvider>> dns() {
    return dns.offers;
  }

  /** The types in a few words, such as {@code scheme otp, scheme totp}. */
  public String summary() {
    return shelves.stream()
        .flatMap(shelf -> shelf.offers.keySet().stream().map(type -> shelf.kind + " " + type))
        .collect(Collectors.joining(", "));
  }

  /** The providers of one kind. */
  private static final class Shelf<P> {
    private final String kind;
    private final Class<P> point;
    private final Function<P, String> typeOf;
    private final UnaryOperator<P> hosted;
    private final Map<String, Offer<P>> offers = new TreeMap<>();
    private final Map<String, Path> jars = new HashMap<>();

    Shelf(String kind, Class<P> point, Function<P, String> typeOf, UnaryOperator<P> hosted) {
      this.kind = kind;
      this.point = point;
      this.typeOf = typeOf;
      this.hosted = hosted;
    }

    void add(PluginHost.Loaded plugin) throws OperatorException {
      for (P provider : providersIn(plugin)) {
        put(plugin.jar(), typeOf(provider, plugin), () -> hosted.apply(provider));
      }
    }

    void addUnloaded(Path jar, String type, Loading loading) throws OperatorException {
      put(
          jar,
          type,
          () -> {
            try {
              return hosted.apply(find(type, loading.load()));
            } catch (OperatorException e) {
              throw new IllegalArgumentException(e.getMessage(), e);
            }
          });
    }

    private P find(String type, PluginHost.Loaded plugin) throws OperatorException {
      for (P provider : providersIn(plugin)) {
        if (typeOf(provider, plugin).equals(type)) {
          return provider;
        }
      }
      throw new OperatorException(
          "the manifest of " + plugin.jar() + " names this type, but the plugin lacks it");
    }

    /** Refuses two providers of one type, since the config could not say which it means. */
    private void put(Path jar, String type, Offer<P> offer) throws OperatorException {
      Path other = jars.put(type, jar);
      if (other != null) {
        throw new OperatorException(
            "both %s and %s provide the type \"%s\"; remove one of them"
                .formatted(other, jar, type));
      }
      offers.put(type, offer);
    }

    private List<P> providersIn(PluginHost.Loaded plugin) {
      return plugin.extensions().stream().filter(point::isInstance).map(point::cast).toList();
    }

    private String typeOf(P provider, PluginHost.Loaded plugin) throws OperatorException {
      try {
        return new PluginCalls(provider).call(() -> typeOf.apply(provider));
      } catch (RuntimeException e) {
        throw new OperatorException(
            "cannot load the plugin " + plugin.jar() + ": its type() failed: " + e, e);
      }
    }
  }
}
