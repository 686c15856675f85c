package dev.gatehouse.core.listen;

import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.channel.ChannelPromise;

/**
 * Turns the flushes of one turn of the event loop into one, at its end. Netty's own handler for
 * this also flushes after each read, which splits a turn's responses over several TLS records.
 */
final class DeferredFlush extends ChannelOutboundHandlerAdapter {
  private boolean due;

  @Override
  public void flush(ChannelHandlerContext ctx) {
    if (!ctx.channel().isWritable()) {
      due = false;
      ctx.flush();
    } else if (!due) {
      ctx.executor().execute(() -> flushIfDue(ctx));
      due = true;
    }
  }

  @Override
  public void close(ChannelHandlerContext ctx, ChannelPromise promise) {
    flushIfDue(ctx);
    ctx.close(promise);
  }

  private void flushIfDue(ChannelHandlerContext ctx) {
    if (due) {
      due = false;
      ctx.flush();
    }
  }
}
