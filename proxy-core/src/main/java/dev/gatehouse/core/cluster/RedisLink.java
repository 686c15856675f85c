package dev.gatehouse.core.cluster;

import static java.util.Objects.requireNonNull;

import dev.gatehouse.api.Unavailable;
import dev.gatehouse.core.config.OperatorException;
import dev.gatehouse.core.runtime.EventLoops;
import dev.gatehouse.core.storage.Failures;
import dev.gatehouse.core.storage.RedisUrl;
import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisException;
import io.lettuce.core.RedisFuture;
import io.lettuce.core.RedisReadOnlyException;
import io.lettuce.core.api.StatefulRedisConnection;
import io.lettuce.core.pubsub.RedisPubSubAdapter;
import io.lettuce.core.pubsub.StatefulRedisPubSubConnection;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.security.cert.CertificateException;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The connection to Redis, which a thread of its own checks and renews. While there is none, each
 * call fails at once. Any thread may use it.
 */
final class RedisLink implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(RedisLink.class);
  private static final long CHECK_MILLIS = 500;
  private static final int FIRST_TRIES = 3;
  private static final Pattern RUN_ID = Pattern.compile("run_id:(\\w{12})");
  private static final Pattern EVICTS =
      Pattern.compile("(?s)\\nmaxmemory:[1-9].*\\nmaxmemory_policy:(?!noeviction)");
  private static final Pattern REFUSED_LOGIN =
      Pattern.compile("(?s)(WRONGPASS|NOAUTH|NOPERM|ERR (AUTH|DB index|invalid password)).*");

  /** {@code run} differs after each restart or failover of the server. */
  record Session(
      StatefulRedisConnection<String, String> commands,
      StatefulRedisPubSubConnection<String, String> messages,
      String run) {
    void close() {
      commands.closeAsync();
      messages.closeAsync();
    }
  }

  private final RedisUrl url;
  private final String prefix;
  private final RedisClient client;
  private final Map<String, Consumer<String>> listeners = new ConcurrentHashMap<>();
  private final ScheduledExecutorService checker =
      Executors.newSingleThreadScheduledExecutor(new DefaultThreadFactory("redis", true));
  private volatile @Nullable Session session;
  private boolean reportedDown;

  /** {@code prefix} starts each key and channel. */
  RedisLink(RedisUrl url, String prefix) {
    this.url = url;
    this.prefix = prefix;
    this.client = RedisClients.create(url);
  }

  String named(String name) {
    return prefix + name;
  }

  /** Call it before {@link #start}. The listener runs on an event loop. */
  void listen(String channel, Consumer<String> listener) {
    listeners.put(named(channel), listener);
  }

  /** A Redis that is down may come back, but one that refuses this config will not relent. */
  void start() throws OperatorException {
    try {
      session = connectFirst();
    } catch (RuntimeException e) {
      if (Failures.causes(e).anyMatch(RedisLink::isMistake)) {
        throw new OperatorException(
            "cannot use Redis at %s (%s); check the `redis` key".formatted(url, Failures.reason(e)),
            e);
      }
      lost(e);
    }
    checker.scheduleWithFixedDelay(this::check, CHECK_MILLIS, CHECK_MILLIS, TimeUnit.MILLISECONDS);
  }

  /**
   * Lettuce now and then reports a refused login as a closed connection, so that is tried again.
   */
  private Session connectFirst() {
    long began = System.nanoTime();
    for (int tries = 1; ; tries++) {
      try {
        return connect();
      } catch (RuntimeException e) {
        if (tries == FIRST_TRIES
            || Failures.causes(e).anyMatch(RedisLink::isMistake)
            || System.nanoTime() - began > RedisClients.PATIENCE.toNanos()) {
          throw e;
        }
      }
    }
  }

  private static boolean isMistake(Throwable cause) {
    return cause instanceof CertificateException
        || REFUSED_LOGIN.matcher(String.valueOf(cause.getMessage())).matches();
  }

  private Session connect() {
    StatefulRedisConnection<String, String> commands = client.connect();
    StatefulRedisPubSubConnection<String, String> messages = null;
    try {
      String about = commands.sync().info();
      if (about.contains("role:slave")) {
        throw new RedisException("it is a replica");
      }
      if (EVICTS.matcher(about).find()) {
        LOG.warn(
            "Redis at {} drops keys when it is full, and would forget wrong guesses; set maxmemory-policy to noeviction",
            url);
      }
      messages = client.connectPubSub();
      messages.addListener(
          new RedisPubSubAdapter<String, String>() {
            @Override
            public void message(String channel, String message) {
              requireNonNull(listeners.get(channel)).accept(message);
            }
          });
      messages.sync().subscribe(listeners.keySet().toArray(String[]::new));
      Matcher run = RUN_ID.matcher(about);
      return new Session(commands, messages, run.find() ? run.group(1) : "");
    } catch (RuntimeException e) {
      commands.closeAsync();
      if (messages != null) {
        messages.closeAsync();
      }
      throw e;
    }
  }

  private void check() {
    Session now = session;
    try {
      if (now != null) {
        now.commands().sync().ping();
        now.messages().sync().ping();
      } else {
        session = connect();
        reportedDown = false;
        LOG.info("Redis at {} answers again", url);
      }
    } catch (RuntimeException e) {
      session = null;
      if (now != null) {
        now.close();
      }
      lost(e);
    }
  }

  private void lost(RuntimeException failure) {
    if (!reportedDown && !checker.isShutdown()) {
      LOG.error("Redis at {} does not answer: {}", url, Failures.reason(failure));
    }
    reportedDown = true;
  }

  boolean isUp() {
    return session != null;
  }

  /** Waits for the reply, or throws {@link Unavailable}. */
  <T> T call(Function<Session, RedisFuture<T>> command, Duration patience) {
    if (EventLoops.current() != null) {
      throw new IllegalStateException("an event loop must not wait for Redis");
    }
    Session now = session;
    if (now == null) {
      throw new Unavailable("Redis does not answer");
    }
    try {
      return command.apply(now).get(patience.toMillis(), TimeUnit.MILLISECONDS);
    } catch (ExecutionException | TimeoutException | RedisException | CancellationException e) {
      if (e.getCause() instanceof RedisReadOnlyException) {
        // It was made a replica. The next check finds the connection closed, and looks anew.
        now.close();
      }
      throw new Unavailable("Redis does not answer: " + Failures.reason(e));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new Unavailable("interrupted while waiting for Redis");
    }
  }

  /** Sends a command whose loss does no harm. It never waits and never throws. */
  void send(Function<Session, ? extends RedisFuture<?>> command) {
    Session now = session;
    try {
      if (now != null) {
        RedisFuture<?> unused = command.apply(now);
      }
    } catch (RedisException e) {
      LOG.debug("dropped a command for Redis", e);
    }
  }

  @Override
  public void close() {
    checker.shutdownNow();
    session = null;
    RedisClients.close(client);
  }
}
