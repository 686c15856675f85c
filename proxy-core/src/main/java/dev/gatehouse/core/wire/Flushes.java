package dev.gatehouse.core.wire;

import io.netty.channel.Channel;
import io.netty.channel.EventLoop;
import io.netty.util.concurrent.FastThreadLocal;
import java.util.ArrayDeque;

/**
 * Sends what an event loop has written in one task, after the turn's reads. System calls of one
 * kind that follow one another find the CPU's caches warm, and wake their peers less often.
 */
final class Flushes implements Runnable {
  private static final FastThreadLocal<Flushes> OF_LOOP = new FastThreadLocal<>();

  private final EventLoop loop;
  private final ArrayDeque<Channel> waiting = new ArrayDeque<>();
  private boolean scheduled;

  private Flushes(EventLoop loop) {
    this.loop = loop;
  }

  /** A full channel never waits, since its writer will ask next whether it is still full. */
  static void soon(Channel channel) {
    if (channel.isWritable()) {
      of(channel.eventLoop()).add(channel);
    } else {
      channel.flush();
    }
  }

  @SuppressWarnings("ReferenceEquality")
  private static Flushes of(EventLoop loop) {
    Flushes flushes = OF_LOOP.get();
    if (flushes == null || flushes.loop != loop) {
      flushes = new Flushes(loop);
      OF_LOOP.set(flushes);
    }
    return flushes;
  }

  private void add(Channel channel) {
    waiting.add(channel);
    if (!scheduled) {
      loop.execute(this);
      scheduled = true;
    }
  }

  @Override
  public void run() {
    scheduled = false;
    for (int due = waiting.size(); due > 0; due--) {
      waiting.remove().flush();
    }
  }
}
