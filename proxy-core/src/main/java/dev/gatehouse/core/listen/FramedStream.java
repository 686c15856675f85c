package dev.gatehouse.core.listen;

import static java.util.Objects.requireNonNull;

import dev.gatehouse.core.exchange.ClientStream;
import dev.gatehouse.core.exchange.Exchange;
import dev.gatehouse.core.exchange.Gateway;
import dev.gatehouse.core.exchange.Limits;
import dev.gatehouse.core.exchange.RequestHead;
import dev.gatehouse.core.exchange.Timeouts;
import dev.gatehouse.core.parse.Peer;
import dev.gatehouse.core.runtime.Sweeper;
import dev.gatehouse.core.wire.Http1Framing;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.Headers;
import io.netty.handler.codec.http.DefaultHttpContent;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.DefaultLastHttpContent;
import io.netty.handler.codec.http.EmptyHttpHeaders;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.util.ReferenceCountUtil;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One request stream of HTTP/2 or HTTP/3, which carries exactly one exchange. Subclasses read and
 * write their protocol's frames; the rules of a message are here. Event loop only.
 */
abstract class FramedStream extends ChannelInboundHandlerAdapter
    implements ClientStream, Sweeper.Swept {
  private static final Logger LOG = LoggerFactory.getLogger(FramedStream.class);
  private static final int HELD_DATA_BYTES = 16 * 1024;

  private final Channel channel;
  private final Gateway gateway;
  private final Peer peer;
  private final StreamConnection connection;
  private final long openedAt;

  private @Nullable Exchange exchange;

  /** The bytes that {@code Content-Length} still promises; negative if it promised none. */
  private long bodyLeft;

  private boolean requestEnded;
  private boolean responseHasBody;
  private boolean broken;

  /** Kept back until more follows, so that a response with no body is one frame, as gRPC needs. */
  private @Nullable HttpResponse heldHead;

  /** Kept back until more follows or a flush, so that the last one can end the stream. */
  private @Nullable ByteBuf heldData;

  /** What it has added to its connection's weight. */
  private long weight;

  private boolean paused;

  FramedStream(Channel channel, Gateway gateway, Peer peer, StreamConnection connection) {
    this.connection = connection;
    this.channel = channel;
    this.gateway = gateway;
    this.peer = peer;
    this.openedAt = gateway.ground().time().nanos();
  }

  /** {@code status} is null for trailers. */
  abstract void writeFields(@Nullable HttpResponseStatus status, HttpHeaders fields, boolean last);

  abstract ChannelFuture writeData(ByteBuf data, boolean last);

  /** Resets the stream in both directions and closes it. */
  abstract void reset(boolean clientsFault);

  final boolean hasBegun() {
    return exchange != null;
  }

  /** If it has not, a finished response must also tell the client to stop sending. */
  final boolean hasRequestEnded() {
    return requestEnded;
  }

  /** Weighs a block of fields that has arrived, and says whether to go on with it. */
  final boolean admit(Headers<CharSequence, CharSequence, ?> block) {
    connection.frameArrived();
    Limits limits = gateway.ground().limits();
    if (block.size() <= limits.headerFields()) {
      long bytes = 0;
      for (Map.Entry<CharSequence, CharSequence> field : block) {
        bytes += field.getKey().length() + field.getValue().length();
      }
      weigh(Weights.EXCHANGE + Weights.head(bytes, block.size()));
      if (connection.isGone()) {
        breakOff(false);
      }
      return !broken;
    }
    if (exchange == null) {
      String method = Objects.toString(block.get(":method"), "GET");
      bodyLeft = RequestHead.UNKNOWN_LENGTH;
      exchange =
          new Exchange(
              this,
              gateway,
              peer,
              new RequestHead(
                  method.equals("HEAD") ? method : "GET", "", EmptyHttpHeaders.INSTANCE, 0, null));
      exchange.fail(431, limits.tooManyHeaders().getMessage());
    } else {
      malformed();
    }
    return false;
  }

  private void weigh(long more) {
    if (channel.isOpen()) {
      weight += more;
      connection.weigh(more);
    }
  }

  /** Gives back its weight, once its channel has closed. */
  final void closed() {
    connection.weigh(-weight);
    weight = 0;
    setPaused(false);
  }

  private void setPaused(boolean now) {
    if (paused != now) {
      paused = now;
      connection.streamPaused(now);
    }
  }

  @Override
  public final void collected(int bytes) {
    weigh(Weights.collected(bytes));
  }

  final void begin(RequestHead head) {
    bodyLeft = head.bodyLength();
    exchange = new Exchange(this, gateway, peer, head);
    exchange.start();
  }

  /** A body that is not as long as stated would let an HTTP/1 app read its rest as a request. */
  final void data(ByteBuf data) {
    connection.frameArrived();
    if (exchange == null || (bodyLeft >= 0 && data.readableBytes() > bodyLeft)) {
      data.release();
      malformed();
      return;
    }
    bodyLeft -= bodyLeft < 0 ? 0 : data.readableBytes();
    exchange.receive(new DefaultHttpContent(data));
  }

  final void endOfRequest(HttpHeaders trailers) {
    if (exchange == null || bodyLeft > 0) {
      malformed();
    } else if (!requestEnded) {
      requestEnded = true;
      exchange.receive(new DefaultLastHttpContent(Unpooled.EMPTY_BUFFER, trailers));
    }
  }

  /** Notes that the head said there is no body. */
  final void requestHasEnded() {
    requestEnded = true;
  }

  final void malformed() {
    breakOff(true);
  }

  /** Whether it ended before its response did. */
  final boolean wasCutShort() {
    return exchange == null || !exchange.isOver() || exchange.notes().wasBrokenOff();
  }

  final boolean isBroken() {
    return broken;
  }

  final void breakOff(boolean clientsFault) {
    if (!broken) {
      broken = true;
      heldHead = null;
      reset(clientsFault);
    }
    ReferenceCountUtil.release(heldData);
    heldData = null;
    if (exchange != null) {
      exchange.abort();
    }
  }

  @Override
  public void channelReadComplete(ChannelHandlerContext ctx) {
    if (exchange != null) {
      exchange.receiveFlush();
    }
  }

  @Override
  public final void channelWritabilityChanged(ChannelHandlerContext ctx) {
    if (exchange != null && channel.isWritable()) {
      exchange.clientWritable();
    }
  }

  @Override
  public final void channelInactive(ChannelHandlerContext ctx) {
    broken = true;
    breakOff(false);
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
    ConnectionErrors.log(LOG, cause);
    breakOff(ConnectionErrors.isClients(cause));
  }

  @Override
  public final void sweep() {
    Timeouts timeouts = gateway.ground().timeouts();
    if (exchange == null) {
      if (gateway.ground().time().nanos() - openedAt > timeouts.requestHead().toNanos()) {
        breakOff(false);
      }
    } else if (!exchange.isOver()) {
      exchange.sweep();
    } else if (exchange.silentNanos() > timeouts.send().toNanos()) {
      // The client never made room for the end of the response.
      breakOff(false);
    }
  }

  @Override
  public final Channel channel() {
    return channel;
  }

  @Override
  public final void setReading(boolean reading) {
    setPaused(!reading && channel.isOpen());
    channel.config().setAutoRead(reading);
  }

  @Override
  public final void interim(HttpResponseStatus status, HttpHeaders headers) {
    writeFields(status, headers, false);
    channel.flush();
  }

  @Override
  public final void switchProtocols(HttpHeaders headers) {
    throw new IllegalStateException("no upgrade is ever offered on a stream");
  }

  @Override
  public final void head(HttpResponseStatus status, HttpHeaders headers) {
    responseHasBody =
        !Http1Framing.hasNoBody(requireNonNull(exchange).head().method(), status.code());
    heldHead = new DefaultHttpResponse(HttpVersion.HTTP_1_1, status, headers);
  }

  private boolean sendHeldHead(boolean last) {
    HttpResponse head = heldHead;
    heldHead = null;
    if (head != null) {
      writeFields(head.status(), head.headers(), last);
    }
    return head != null;
  }

  @Override
  public final void content(ByteBuf content) {
    if (!responseHasBody || !content.isReadable()) {
      content.release();
      return;
    }
    sendHeldHead(false);
    sendHeldData(false);
    if (content.readableBytes() <= HELD_DATA_BYTES && !broken) {
      heldData = content;
    } else {
      sendData(content, false);
    }
  }

  private boolean sendHeldData(boolean last) {
    ByteBuf data = heldData;
    heldData = null;
    if (data != null) {
      sendData(data, last);
    }
    return data != null;
  }

  private void sendData(ByteBuf data, boolean last) {
    int size = data.readableBytes();
    weigh(size);
    writeData(data, last).addListener(sent -> weigh(-size));
  }

  @Override
  public final void flush() {
    sendHeldHead(false);
    sendHeldData(false);
    channel.flush();
  }

  @Override
  public final void end(HttpHeaders trailers) {
    if (!trailers.isEmpty()) {
      sendHeldHead(false);
      sendHeldData(false);
      writeFields(null, trailers, true);
    } else if (!sendHeldHead(true) && !sendHeldData(true)) {
      writeData(Unpooled.EMPTY_BUFFER, true);
    }
    channel.flush();
    // What the client still sends is dropped, but must be read to free its window.
    setReading(true);
  }

  @Override
  public final void abort() {
    breakOff(false);
  }
}
