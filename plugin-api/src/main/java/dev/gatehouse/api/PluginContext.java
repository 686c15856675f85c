package dev.gatehouse.api;

import dev.gatehouse.api.manage.Management;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletionStage;
import java.util.function.BiConsumer;
import java.util.function.Supplier;

/**
 * What the server offers to one configured scheme or service. Any thread may use it. Storage, keys,
 * events and timers throw {@link IllegalStateException} before {@link Service#start}.
 */
@ServerImplemented
public interface PluginContext {
  /** The instance's name: its key under {@code schemes} or {@code services}. */
  String name();

  /** The time. Use no other source, so that tests can move it. */
  Clock clock();

  /** The config's {@code trusted_proxies}. */
  List<IpRange> trustedProxies();

  Json json();

  Users users();

  Audit audit();

  /** This scheme's own. */
  Credentials credentials();

  SiteDirectory sites();

  /**
   * Makes this instance a source of sites. Call it from {@code create}; the config then needs no
   * sites of its own.
   */
  SiteSupply siteSupply();

  /**
   * Makes this instance a manager of the server, whose {@linkplain Service#endpoints endpoints}
   * also answer on the admin listener. Call it from {@code create}.
   */
  Management management();

  /**
   * Makes this service one that another proxy can ask. Each site that serves it keeps the sign-in
   * paths. Call it from {@code create}.
   *
   * @param allow who may enter a host that has no rules here, written as a site's {@code access}
   */
  ForwardAuth forwardAuth(Setting allow);

  /**
   * Hears of each sign-in with that scheme on the sign-in pages, on a <em>worker</em> and before
   * the person is sent on. An exception is logged, and the sign-in stands. Call it from {@link
   * Service#start}.
   */
  void onSignIn(NamedScheme scheme, BiConsumer<Proof, Request> listener);

  /** The config's {@code login.language}, such as {@code en} or {@code zh}. */
  String language();

  /**
   * A text in that language, with the arguments put in for <code>{0}</code> and so on. Beside your
   * provider's class, keep {@code messages.properties} in English and {@code
   * messages_zh.properties} and so on, in UTF-8. Start each key with your type, since an operator's
   * one file can replace any of them.
   */
  String text(String key, Object... arguments);

  /**
   * An error in the form that the client asks for: a page, JSON, XML or plain text. The JSON form
   * is {@code {"error": message, "code": status}} and {@code members}.
   */
  Response error(Request request, int status, String message, Map<String, ?> members);

  /** The scheme that this setting names. Call it from {@code create}; an unknown name is noted. */
  NamedScheme scheme(Setting name);

  /** A store of values that each live this long. It belongs to this instance name. */
  OneTimeValues oneTimeValues(String purpose, Duration lifetime);

  /** Draws a page in the look of the sign-in page. All its text is escaped. */
  Response page(int status, Page page);

  /**
   * Reads a password as the config gives it: {@code plaintext:}, {@code argon2id:}, {@code
   * bcrypt:}, {@code sha512:} or {@code md5:}, then the value.
   *
   * @throws IllegalArgumentException naming what is wrong, never the value
   */
  StoredPassword storedPassword(String configured);

  /**
   * Opens the database, and applies those of your migrations that it has not seen, each in one
   * transaction. Call it from {@link Service#start}. Data from a later version is refused.
   *
   * @param component names your tables' history; start their names with it too. All instances of a
   *     plugin share the tables, so key rows by {@link #name}.
   * @param migrations SQL scripts, numbered by their place in the list. Only ever append to it.
   */
  Storage storage(String component, List<String> migrations);

  /**
   * A random 256-bit key, made on first use and kept. It differs for each instance name and
   * purpose. Blocks, so call it from {@link Service#start}.
   */
  byte[] key(String purpose);

  /** Change notices between all instances of this name: in a reload, or in a command's process. */
  Events events();

  /** A sliding-window limit. Its counts belong to this instance name and outlive a reload. */
  Budget budget(String purpose, int count, Duration window);

  /**
   * The one budget of wrong passwords per {@link Request#clientKey}, shared by the sign-in page and
   * every scheme, so that a second way in gives no second helping.
   */
  Budget passwordGuesses();

  /**
   * Runs the check of a password that was offered for a name, under the one limit by name that all
   * schemes share. An empty result is a wrong guess. Call it whether or not anyone has the name,
   * and besides {@link #passwordGuesses}. <em>Worker.</em>
   *
   * @throws Refusal with a {@link Refusal#retryAfter}, without running the check, past the limit
   */
  <T> Optional<T> guessFor(String name, Request request, Supplier<Optional<T>> check);

  /** Whether this client has signed in under that name in the last 90 days. <em>Worker.</em> */
  Familiarity familiarity(String name, Request request);

  /** Runs blocking work, such as SQL, on a worker. The result fails if the pool is full. */
  <T> CompletionStage<T> offload(Callable<T> work);

  /** As {@link #offload}, on the small pool for slow hashes, where a flood delays nothing else. */
  <T> CompletionStage<T> offloadHash(Callable<T> work);

  /**
   * Runs housekeeping on a background thread until the instance stops. Call it from {@link
   * Service#start}. An exception is logged, and the next run still happens.
   */
  void every(Duration period, Runnable task);
}
