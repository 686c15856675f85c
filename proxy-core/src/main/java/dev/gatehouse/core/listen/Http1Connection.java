package dev.gatehouse.core.listen;

import static java.util.Objects.requireNonNull;

import dev.gatehouse.api.Refusal;
import dev.gatehouse.core.exchange.ClientStream;
import dev.gatehouse.core.exchange.Exchange;
import dev.gatehouse.core.exchange.Gateway;
import dev.gatehouse.core.exchange.HopByHop;
import dev.gatehouse.core.exchange.RequestHead;
import dev.gatehouse.core.exchange.Timeouts;
import dev.gatehouse.core.parse.Peer;
import dev.gatehouse.core.runtime.Sweeper;
import dev.gatehouse.core.wire.Http1Framing;
import dev.gatehouse.core.wire.Http1Writer;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOption;
import io.netty.channel.ChannelOutboundBuffer;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.channel.socket.DuplexChannel;
import io.netty.handler.codec.http.EmptyHttpHeaders;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.handler.ssl.SslHandler;
import io.netty.util.NetUtil;
import io.netty.util.ReferenceCountUtil;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A client's HTTP/1 connection. It runs one exchange at a time, on its event loop.
 *
 * <p>The next request starts only when the last one has been both read to its end and answered. A
 * response that comes before a long body has been read closes the connection, in stages, since a
 * plain close would reset it and lose that response (RFC 9112, 9.6).
 */
final class Http1Connection extends ChannelInboundHandlerAdapter
    implements ClientStream, Sweeper.Swept {
  private enum State {
    WAITING,
    ANSWERING,
    /** Answered; the rest of a short body is being skipped, or the client has yet to catch up. */
    FINISHING,
    /** The last response is on its way out. */
    CLOSING,
    /** Our side is shut. Input is dropped until the client closes too. */
    LINGERING
  }

  private static final Logger LOG = LoggerFactory.getLogger(Http1Connection.class);
  private static final long SKIPPABLE_BYTES = 64 * 1024;
  private static final Duration LINGER = Duration.ofSeconds(10);

  /** A client that has stopped sending may be waiting for its answer, but has usually gone. */
  private static final Duration HALF_CLOSED_SILENCE = Duration.ofSeconds(3);

  private final Channel channel;
  private final Gateway gateway;
  private final Peer peer;
  private final Occupancy.Share share;
  private final RequestDecoder decoder;
  private final Http1Writer writer;

  private State state = State.WAITING;
  private long stateSince;
  private @Nullable Exchange exchange;
  private boolean headTimed = true;
  private boolean http10;
  private boolean keepAlive;
  private boolean requestRead;
  private boolean bodySkippable;
  private boolean responseHasBody;
  private boolean endsByClosing;
  private boolean tunnel;
  private boolean draining;
  private boolean inputEnded;
  private long collectedBytes;
  private long weight;

  /** Whether it is idle with nothing unsent, so that only a read can change its weight. */
  private boolean weightIsSettled;

  private Http1Connection(Channel channel, Gateway gateway, Peer peer, Occupancy.Share share) {
    this.share = share;
    this.channel = channel;
    this.gateway = gateway;
    this.peer = peer;
    this.decoder = new RequestDecoder(gateway.ground().limits());
    this.writer = new Http1Writer(channel, false);
    this.stateSince = gateway.ground().time().nanos();
  }

  static void install(Channel channel, Gateway gateway, Peer peer, Occupancy.Share share) {
    Http1Connection connection = new Http1Connection(channel, gateway, peer, share);
    channel.config().setOption(ChannelOption.ALLOW_HALF_CLOSURE, true);
    channel.pipeline().addLast(connection.decoder, connection);
    Sweeper.watch(channel, connection);
  }

  @Override
  public void channelRead(ChannelHandlerContext ctx, Object message) {
    if (state == State.WAITING && message instanceof HttpRequest request) {
      begin(request);
      ReferenceCountUtil.release(message);
    } else if (message instanceof HttpContent content && state != State.WAITING) {
      receive(content);
    } else {
      ReferenceCountUtil.release(message);
    }
  }

  private void begin(HttpRequest request) {
    state = State.ANSWERING;
    http10 = request.protocolVersion().equals(HttpVersion.HTTP_1_0);
    requestRead = false;
    Refusal flaw = Http1Heads.flaw(request, gateway.ground().limits());
    if (flaw != null) {
      refuse(request.method().name(), request.headers(), flaw);
      return;
    }
    HttpHeaders headers = request.headers();
    if (http10 && !headers.contains(HttpHeaderNames.HOST)) {
      headers.set(
          "Host", NetUtil.toSocketAddressString((InetSocketAddress) channel.localAddress()));
    }
    List<String> options = HopByHop.connectionOptions(headers);
    RequestHead head = Http1Heads.head(request, options);
    keepAlive = http10 ? HttpUtil.isKeepAlive(request) : !options.contains("close");
    bodySkippable =
        head.bodyLength() >= 0 && head.bodyLength() <= SKIPPABLE_BYTES && !head.expectsContinue();
    exchange = new Exchange(this, gateway, peer, head);
    exchange.start();
  }

  private void refuse(String method, HttpHeaders headers, Refusal refusal) {
    state = State.ANSWERING;
    keepAlive = false;
    exchange = new Exchange(this, gateway, peer, new RequestHead(method, "", headers, 0, null));
    exchange.fail(refusal.status(), refusal.getMessage());
  }

  private void receive(HttpContent content) {
    if (content.decoderResult().isFailure()) {
      content.release();
      keepAlive = false;
      if (exchange != null) {
        exchange.fail(400, "The request's body is not well-formed");
      } else if (state == State.FINISHING) {
        closeInStages();
      }
      return;
    }
    requestRead = content instanceof LastHttpContent;
    if (exchange != null) {
      exchange.receive(content);
    } else {
      content.release();
      takeNextRequest();
    }
  }

  @Override
  public void channelReadComplete(ChannelHandlerContext ctx) {
    if (exchange != null) {
      exchange.receiveFlush();
    }
    if (state == State.WAITING && !headTimed && decoder.hasBegun()) {
      headTimed = true;
      enter(State.WAITING);
    }
    if (decoder.isHoldingBytes() && (state == State.ANSWERING || state == State.FINISHING)) {
      setReading(false);
    }
    weigh();
  }

  private void weigh() {
    ChannelOutboundBuffer unsent = channel.unsafe().outboundBuffer();
    long unsentBytes = unsent == null ? 0 : unsent.totalPendingWriteBytes();
    weightIsSettled = state == State.WAITING && unsentBytes == 0;
    long now =
        decoder.weight()
            + (exchange == null ? 0 : Weights.EXCHANGE + Weights.collected(collectedBytes))
            + (channel.config().isAutoRead() ? 0 : Weights.READ)
            + unsentBytes;
    share.change(now - weight);
    weight = now;
  }

  @Override
  public void collected(int bytes) {
    collectedBytes += bytes;
  }

  @Override
  public void channelWritabilityChanged(ChannelHandlerContext ctx) {
    if (channel.isWritable()) {
      if (exchange != null) {
        exchange.clientWritable();
      } else {
        takeNextRequest();
      }
    }
  }

  @Override
  public void userEventTriggered(ChannelHandlerContext ctx, Object event) {
    if (event instanceof ChannelInputShutdownEvent) {
      inputEnded();
    } else if (event instanceof Listeners.Drain) {
      draining = true;
      if (state == State.WAITING && !decoder.hasBegun()) {
        closeAfterWrites();
      }
    }
  }

  private void inputEnded() {
    inputEnded = true;
    keepAlive = false;
    if (state == State.LINGERING) {
      channel.close();
    } else if (exchange == null) {
      closeAfterWrites();
    } else if (tunnel) {
      exchange.receive(LastHttpContent.EMPTY_LAST_CONTENT);
    } else if (!requestRead) {
      exchange.abort();
    }
  }

  @Override
  public void channelInactive(ChannelHandlerContext ctx) {
    if (exchange != null) {
      exchange.abort();
    }
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
    ConnectionErrors.log(LOG, cause);
    channel.close();
  }

  @Override
  public void sweep() {
    if (!weightIsSettled) {
      weigh();
    }
    if (exchange != null) {
      if (inputEnded
          && !tunnel
          && channel.isWritable()
          && exchange.silentNanos() > HALF_CLOSED_SILENCE.toNanos()) {
        exchange.abort();
      } else {
        exchange.sweep();
      }
      return;
    }
    Timeouts timeouts = gateway.ground().timeouts();
    Duration limit =
        switch (state) {
          case WAITING -> headTimed ? timeouts.requestHead() : timeouts.keepAlive();
          case LINGERING -> LINGER;
          default ->
              state == State.FINISHING && !requestRead ? timeouts.requestBody() : timeouts.send();
        };
    if (gateway.ground().time().nanos() - stateSince <= limit.toNanos()) {
      return;
    }
    if (state == State.WAITING && decoder.hasBegun()) {
      refuse(
          "GET", EmptyHttpHeaders.INSTANCE, new Refusal(408, "The request's head came too slowly"));
    } else {
      channel.close();
    }
  }

  @Override
  public Channel channel() {
    return channel;
  }

  @Override
  public String protocol() {
    return http10 ? "HTTP/1.0" : "HTTP/1.1";
  }

  @Override
  public void setReading(boolean reading) {
    channel.config().setAutoRead(reading);
  }

  @Override
  public void interim(HttpResponseStatus status, HttpHeaders headers) {
    if (!http10) {
      writer.responseHead(status, headers, "", false);
      writer.flushNow();
    }
  }

  @Override
  public void switchProtocols(HttpHeaders headers) {
    tunnel = true;
    keepAlive = false;
    responseHasBody = true;
    writer.responseHead(
        HttpResponseStatus.SWITCHING_PROTOCOLS, headers, "Connection: Upgrade\r\n", false);
    decoder.startTunnel(channel);
    setReading(true);
    if (inputEnded) {
      channel.eventLoop().execute(this::inputEnded);
    }
  }

  @Override
  public void head(HttpResponseStatus status, HttpHeaders headers) {
    responseHasBody =
        !Http1Framing.hasNoBody(requireNonNull(exchange).head().method(), status.code());
    boolean unsized = responseHasBody && !headers.contains(HttpHeaderNames.CONTENT_LENGTH);
    endsByClosing = unsized && http10;
    // A success may be full duplex, so only a refusal says now that the body will go unread.
    boolean bodyUnwanted = !requestRead && !bodySkippable && status.code() >= 300;
    keepAlive &= !endsByClosing && !bodyUnwanted && !draining;
    String hopLines =
        !keepAlive ? "Connection: close\r\n" : http10 ? "Connection: keep-alive\r\n" : "";
    writer.responseHead(status, headers, hopLines, unsized && !http10);
  }

  @Override
  public void content(ByteBuf content) {
    if (responseHasBody) {
      writer.content(content);
    } else {
      content.release();
    }
  }

  @Override
  public void flush() {
    writer.flush();
    weigh();
  }

  @Override
  public void end(HttpHeaders trailers) {
    writer.end(trailers);
    exchange = null;
    collectedBytes = 0;
    if (!keepAlive || draining || !(requestRead || bodySkippable)) {
      closeInStages();
      return;
    }
    enter(State.FINISHING);
    writer.flush();
    if (!requestRead) {
      setReading(true);
    }
    takeNextRequest();
    weigh();
  }

  @Override
  public void abort() {
    exchange = null;
    enter(State.CLOSING);
    writer.flushNow();
    if (endsByClosing && channel.isActive()) {
      // A clean close would pass for the end of this body, so the connection is reset.
      channel.config().setOption(ChannelOption.SO_LINGER, 0);
    }
    channel.close();
  }

  private void takeNextRequest() {
    if (state == State.FINISHING && requestRead && channel.isWritable()) {
      state = State.WAITING;
      headTimed = decoder.isHoldingBytes();
      decoder.nextRequest(channel);
      setReading(true);
    }
  }

  private void closeAfterWrites() {
    enter(State.CLOSING);
    channel.writeAndFlush(Unpooled.EMPTY_BUFFER).addListener(ChannelFutureListener.CLOSE);
  }

  private void closeInStages() {
    enter(State.CLOSING);
    // Whatever else arrives is decoded as content, which nobody takes.
    decoder.startTunnel(channel);
    setReading(true);
    channel
        .writeAndFlush(Unpooled.EMPTY_BUFFER)
        .addListener(written -> linger(written.isSuccess()));
    weigh();
  }

  private void linger(boolean written) {
    if (written && !inputEnded && !draining && channel instanceof DuplexChannel duplex) {
      enter(State.LINGERING);
      SslHandler tls = channel.pipeline().get(SslHandler.class);
      (tls == null ? channel.newSucceededFuture() : tls.closeOutbound())
          .addListener(done -> duplex.shutdownOutput());
    } else {
      channel.close();
    }
  }

  private void enter(State next) {
    state = next;
    stateSince = gateway.ground().time().nanos();
  }
}
