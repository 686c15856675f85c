package dev.gatehouse.core.runtime;

import io.netty.channel.Channel;
import io.netty.channel.EventLoop;
import io.netty.util.AttributeKey;
import io.netty.util.concurrent.FastThreadLocal;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Visits an event loop's connections four times a second, to enforce timeouts and to check again
 * who is connected. One sweep costs less than a timer set and cancelled for each request, and it
 * follows a clock that a test moves.
 */
public final class Sweeper {
  /** Something with deadlines. */
  public interface Swept {
    void sweep();
  }

  private static final Logger LOG = LoggerFactory.getLogger(Sweeper.class);
  private static final long PERIOD_MILLIS = 250;
  private static final FastThreadLocal<Sweeper> OF_LOOP = new FastThreadLocal<>();

  private static final AttributeKey<Member> MEMBER = AttributeKey.valueOf(Sweeper.class, "member");

  /** A channel's place in the list. It is dropped at the first sweep after the channel closes. */
  private static final class Member {
    private @Nullable Channel channel;
    private @Nullable Swept swept;
  }

  private final List<Member> members = new ArrayList<>();

  private Sweeper() {}

  /**
   * Sweeps {@code swept}, in place of any before it, until the channel closes. Call it on that
   * channel's loop.
   */
  public static void watch(Channel channel, Swept swept) {
    Sweeper existing = OF_LOOP.getIfExists();
    Sweeper sweeper = existing != null ? existing : startOn(channel.eventLoop());
    Member known = channel.attr(MEMBER).get();
    if (known != null) {
      known.swept = known.channel == null ? null : swept;
      return;
    }
    Member member = new Member();
    member.channel = channel;
    member.swept = swept;
    channel.attr(MEMBER).set(member);
    sweeper.members.add(member);
    channel
        .closeFuture()
        .addListener(
            closed -> {
              member.channel = null;
              member.swept = null;
            });
  }

  private static Sweeper startOn(EventLoop loop) {
    Sweeper sweeper = new Sweeper();
    OF_LOOP.set(sweeper);
    loop.scheduleWithFixedDelay(sweeper::run, PERIOD_MILLIS, PERIOD_MILLIS, TimeUnit.MILLISECONDS);
    return sweeper;
  }

  private void run() {
    // By index, since a visit may open a connection.
    for (int i = 0; i < members.size(); i++) {
      Channel channel = members.get(i).channel;
      Swept swept = members.get(i).swept;
      if (channel != null && swept != null) {
        try {
          swept.sweep();
        } catch (Throwable e) {
          LOG.error("closing a connection that could not be checked", e);
          channel.close();
        }
      }
    }
    members.removeIf(member -> member.channel == null);
  }
}
