package dev.gatehouse.core.upstream;

import dev.gatehouse.core.exchange.Outbound;
import dev.gatehouse.core.exchange.RequestHead;
import dev.gatehouse.core.runtime.Sweeper;
import dev.gatehouse.core.wire.Http1Framing;
import dev.gatehouse.core.wire.Http1Writer;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOutboundBuffer;
import io.netty.channel.socket.DuplexChannel;
import io.netty.handler.codec.http.EmptyHttpHeaders;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.util.ReferenceCountUtil;
import java.net.SocketAddress;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * An HTTP/1.1 connection to an app. It carries one request at a time, and has a listener exactly
 * while it does. Anything that arrives without one closes it.
 */
final class Http1Upstream extends ChannelInboundHandlerAdapter
    implements UpstreamStream, Sweeper.Swept {
  private static final Set<String> USUALLY_BODILESS = Set.of("GET", "HEAD", "OPTIONS", "TRACE");

  private final Channel channel;
  private final Http1Pool pool;
  private final SocketAddress address;
  private final ResponseDecoder decoder = new ResponseDecoder();
  private final Http1Writer writer;

  private @Nullable Listener listener;
  private boolean reused;
  private boolean reusable;
  private boolean requestEnded;
  private boolean responseEnded;
  private boolean inInterim;
  private boolean tunnel;
  private long idleSince;

  Http1Upstream(Channel channel, Http1Pool pool, SocketAddress address) {
    this.channel = channel;
    this.pool = pool;
    this.address = address;
    // An app may refuse an upload and close. Its answer must be read though our writes fail.
    this.writer = new Http1Writer(channel, true);
    channel.pipeline().addLast(decoder, this);
    Sweeper.watch(channel, this);
  }

  SocketAddress address() {
    return address;
  }

  @Override
  public void start(RequestHead head, Outbound outbound, Listener hearing) {
    listener = hearing;
    requestEnded = !head.hasBody();
    responseEnded = false;
    reusable =
        !bodyMayGoUnread(head)
            && !authenticatesConnection(outbound.headers().get(HttpHeaderNames.AUTHORIZATION));
    decoder.expectAnswerTo(head.method());
    boolean chunked = head.bodyLength() == RequestHead.UNKNOWN_LENGTH;
    writer.requestHead(
        head.method(), outbound.target(), outbound.headers(), hopLines(head), chunked);
  }

  /** NTLM signs the connection in, and the next client on it would be that user. */
  private static boolean authenticatesConnection(@Nullable String authorization) {
    return authorization != null
        && (authorization.regionMatches(true, 0, "NTLM ", 0, 5)
            || authorization.regionMatches(true, 0, "Negotiate ", 0, 10));
  }

  /** Some apps never read the body of such a request, and would take it for the next one. */
  private static boolean bodyMayGoUnread(RequestHead head) {
    return head.hasBody() && USUALLY_BODILESS.contains(head.method());
  }

  private static String hopLines(RequestHead head) {
    if (bodyMayGoUnread(head)) {
      return "Connection: close\r\n";
    }
    if (head.upgrade() != null) {
      return "Connection: Upgrade\r\nUpgrade: " + head.upgrade() + "\r\n";
    }
    return head.acceptsTrailers() ? "Connection: TE\r\nTE: trailers\r\n" : "";
  }

  @Override
  public void content(ByteBuf content) {
    writer.content(content);
  }

  @Override
  public void end(HttpHeaders trailers) {
    requestEnded = true;
    writer.end(trailers);
    if (tunnel && channel instanceof DuplexChannel duplex) {
      channel.writeAndFlush(Unpooled.EMPTY_BUFFER).addListener(written -> duplex.shutdownOutput());
    }
  }

  @Override
  public void flush() {
    writer.flush();
  }

  @Override
  public boolean isWritable() {
    return channel.isWritable();
  }

  @Override
  public void setReading(boolean reading) {
    channel.config().setAutoRead(reading);
  }

  @Override
  public void release() {
    listener = null;
    boolean clean = requestEnded && responseEnded && !decoder.hasSurplus() && hasSentAll();
    if (reusable && clean && channel.isActive() && pool.offer(this)) {
      reused = true;
      idleSince = pool.nanos();
      setReading(true);
    } else {
      channel.close();
    }
  }

  private boolean hasSentAll() {
    ChannelOutboundBuffer unsent = channel.unsafe().outboundBuffer();
    return unsent != null && unsent.totalPendingWriteBytes() == 0;
  }

  boolean isOpen() {
    return channel.isActive();
  }

  void close() {
    channel.close();
  }

  @Override
  public void channelRead(ChannelHandlerContext ctx, Object message) {
    Listener to = listener;
    if (to == null) {
      ReferenceCountUtil.release(message);
      pool.remove(this);
      channel.close();
    } else if (message instanceof ByteBuf tunnelled) {
      to.content(tunnelled);
    } else if (((HttpObject) message).decoderResult().isFailure()) {
      ReferenceCountUtil.release(message);
      fail("its answer is not well-formed HTTP");
    } else if (message instanceof HttpResponse response) {
      head(response, to);
    } else {
      content((HttpContent) message, to);
    }
  }

  private void head(HttpResponse response, Listener to) {
    int code = response.status().code();
    if (code < 100 || code > 999 || !Http1Framing.isUnambiguous(response)) {
      fail("its answer has a bad status or an ambiguous length");
      return;
    }
    tunnel = code == 101;
    inInterim = code < 200;
    if (inInterim && !tunnel) {
      to.interim(response.status(), response.headers());
    } else {
      reusable &= !tunnel && HttpUtil.isKeepAlive(response);
      to.head(response.status(), response.headers());
    }
  }

  private void content(HttpContent content, Listener to) {
    if (inInterim) {
      // A 1xx comes with an end of its own, which is not the end of the response.
      inInterim = false;
      content.release();
      return;
    }
    if (content.content().isReadable()) {
      to.content(content.content());
    } else {
      content.release();
    }
    if (content instanceof LastHttpContent last && listener != null) {
      responseEnded = true;
      to.end(last.trailingHeaders());
    }
  }

  @Override
  public void channelReadComplete(ChannelHandlerContext ctx) {
    if (listener != null) {
      listener.flush();
    } else if (decoder.hasSurplus()) {
      pool.remove(this);
      channel.close();
    }
  }

  @Override
  public void channelWritabilityChanged(ChannelHandlerContext ctx) {
    if (listener != null) {
      listener.writabilityChanged();
    }
  }

  @Override
  public void channelInactive(ChannelHandlerContext ctx) {
    pool.remove(this);
    if (tunnel && listener != null) {
      listener.end(EmptyHttpHeaders.INSTANCE);
    } else {
      fail("it closed the connection before its answer was complete");
    }
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
    pool.remove(this);
    fail("the connection broke: " + cause.getMessage());
  }

  private void fail(String reason) {
    Listener to = listener;
    listener = null;
    reusable = false;
    channel.close();
    if (to != null) {
      to.failed(reason, Failure.of(decoder.hasReceived(), reused));
    }
  }

  @Override
  public void sweep() {
    if (listener == null && pool.hasOutlived(idleSince)) {
      pool.remove(this);
      channel.close();
    }
  }
}
