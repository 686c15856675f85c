package dev.gatehouse.core.listen;

import dev.gatehouse.core.exchange.Gateway;
import dev.gatehouse.core.exchange.Limits;
import dev.gatehouse.core.parse.Peer;
import dev.gatehouse.core.runtime.Sweeper;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelInitializer;
import io.netty.handler.codec.http2.DefaultHttp2GoAwayFrame;
import io.netty.handler.codec.http2.DefaultHttp2WindowUpdateFrame;
import io.netty.handler.codec.http2.Http2CodecUtil;
import io.netty.handler.codec.http2.Http2Error;
import io.netty.handler.codec.http2.Http2FrameCodec;
import io.netty.handler.codec.http2.Http2FrameCodecBuilder;
import io.netty.handler.codec.http2.Http2MultiplexHandler;
import io.netty.handler.codec.http2.Http2Settings;
import io.netty.util.ReferenceCountUtil;

/** A client's HTTP/2 connection. */
final class H2Connection extends StreamConnection {
  private final Channel channel;

  /** The bytes read since a frame last came out of the codec, which may be holding them. */
  private long undecoded;

  private long mostUndecoded;

  private H2Connection(Channel channel, Gateway gateway, Occupancy.Share share) {
    super(channel, gateway, share);
    this.channel = channel;
  }

  static void install(Channel channel, Gateway gateway, Peer peer, Occupancy.Share share) {
    share.change(Weights.HTTP2);
    Limits limits = gateway.ground().limits();
    H2Connection connection = new H2Connection(channel, gateway, share);
    long headBytes = (long) limits.headerBytes() + limits.requestLineBytes();
    Http2FrameCodec codec =
        Http2FrameCodecBuilder.forServer()
            .initialSettings(
                new Http2Settings()
                    .maxConcurrentStreams(limits.streams())
                    .initialWindowSize(STREAM_WINDOW)
                    .maxHeaderListSize(headBytes))
            .decoderEnforceMaxRstFramesPerWindow(limits.resets(), RESET_WINDOW_SECONDS)
            .encoderEnforceMaxRstFramesPerWindow(limits.resets(), RESET_WINDOW_SECONDS)
            .gracefulShutdownTimeoutMillis(0)
            .build();
    Http2MultiplexHandler streams =
        new Http2MultiplexHandler(
            new ChannelInitializer<Channel>() {
              @Override
              protected void initChannel(Channel stream) {
                connection.adopt(stream, new H2Stream(stream, gateway, peer, connection));
              }
            });
    // Responses come from many upstream connections in one turn of the loop. They pass flow control
    // together, and leave in one write with what the codec itself sends.
    channel
        .pipeline()
        .addLast(
            new DeferredFlush(),
            connection.meter(headBytes),
            codec,
            new DeferredFlush(),
            streams,
            connection);
    int window =
        codec
            .connection()
            .local()
            .flowController()
            .initialWindowSize(codec.connection().connectionStream());
    channel.writeAndFlush(new DefaultHttp2WindowUpdateFrame(CONNECTION_WINDOW - window));
    Sweeper.watch(channel, connection);
  }

  /** Weighs a header block that never ends. Netty gives up on one a quarter over the limit. */
  private ChannelHandler meter(long headBytes) {
    return new ChannelInboundHandlerAdapter() {
      @Override
      public void channelRead(ChannelHandlerContext ctx, Object bytes) {
        undecoded += ((ByteBuf) bytes).readableBytes();
        ctx.fireChannelRead(bytes);
        long held = Math.min(undecoded, 2 * headBytes);
        if (held > mostUndecoded) {
          weigh(held - mostUndecoded);
          mostUndecoded = held;
        }
      }
    };
  }

  @Override
  void frameArrived() {
    undecoded = 0;
  }

  @Override
  public void channelRead(ChannelHandlerContext ctx, Object frame) {
    frameArrived();
    ReferenceCountUtil.release(frame);
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
    // The codec answers a protocol error itself, with the right code.
    if (Http2CodecUtil.getEmbeddedHttp2Exception(cause) == null) {
      super.exceptionCaught(ctx, cause);
    }
  }

  @Override
  void goAway() {
    channel.writeAndFlush(new DefaultHttp2GoAwayFrame(Http2Error.NO_ERROR));
  }

  @Override
  void closeIdle() {
    channel.close();
  }
}
