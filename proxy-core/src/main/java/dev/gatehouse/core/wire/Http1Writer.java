package dev.gatehouse.core.wire;

import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpResponseStatus;
import org.jspecify.annotations.Nullable;

/**
 * Writes HTTP/1 messages to one channel, one at a time.
 *
 * <p>Netty's encoders are not used because they edit what they send: they turn raw bytes in a
 * target into UTF-8, and drop or add framing headers. Here each character goes out as one byte.
 * Names and values were checked by the decoder, or where Gatehouse made them.
 */
public final class Http1Writer {
  /** Copying this much costs less than sending a second buffer. */
  private static final int JOINED_BODY_BYTES = 2048;

  private record ResponseHead(HttpResponseStatus status, HttpHeaders headers, String hopLines) {}

  private final Channel channel;
  private final boolean quiet;
  private boolean chunked;

  /** Kept back until the next call, in case a small body follows. */
  private @Nullable ResponseHead held;

  /** If {@code quiet}, a failed write raises no exception in the pipeline. */
  public Http1Writer(Channel channel, boolean quiet) {
    this.channel = channel;
    this.quiet = quiet;
  }

  public void requestHead(
      String method, String target, HttpHeaders headers, String hopLines, boolean inChunks) {
    chunked = inChunks;
    Lines start = Lines.begin().add(method).space().add(target).add(" HTTP/1.1").endLine();
    write(finishHead(start, headers, hopLines));
  }

  /** {@code hopLines} are this connection's own header lines, each with its CRLF. */
  public void responseHead(
      HttpResponseStatus status, HttpHeaders headers, String hopLines, boolean inChunks) {
    writeHeldHead();
    chunked = inChunks;
    held = new ResponseHead(status, headers, hopLines);
  }

  private Lines take(ResponseHead head) {
    held = null;
    Lines start = Lines.begin().add("HTTP/1.1 ").add(head.status().codeAsText()).space();
    return finishHead(
        start.add(head.status().reasonPhrase()).endLine(), head.headers(), head.hopLines());
  }

  private Lines finishHead(Lines start, HttpHeaders headers, String hopLines) {
    start.fields(headers).add(hopLines);
    return (chunked ? start.add("Transfer-Encoding: chunked").endLine() : start).endLine();
  }

  private void writeHeldHead() {
    if (held != null) {
      write(take(held));
    }
  }

  public void content(ByteBuf content) {
    int size = content.readableBytes();
    if (size == 0) {
      // An empty chunk would end the body.
      content.release();
    } else if (chunked) {
      write((held == null ? Lines.begin() : take(held)).add(Integer.toHexString(size)).endLine());
      write(content);
      write(Lines.begin().endLine());
    } else if (held != null && size <= JOINED_BODY_BYTES) {
      ByteBuf joined = take(held).toBuffer(channel.alloc(), size).writeBytes(content);
      content.release();
      write(joined);
    } else {
      writeHeldHead();
      write(content);
    }
  }

  /** Only a chunked body can carry trailers. */
  public void end(HttpHeaders trailers) {
    writeHeldHead();
    if (chunked) {
      chunked = false;
      write(Lines.begin().add("0").endLine().fields(trailers).endLine());
    }
  }

  /** Sends what is written, at the latest when the event loop has ended its turn. */
  public void flush() {
    writeHeldHead();
    Flushes.soon(channel);
  }

  public void flushNow() {
    writeHeldHead();
    channel.flush();
  }

  private void write(Lines lines) {
    write(lines.toBuffer(channel.alloc(), 0));
  }

  private void write(ByteBuf bytes) {
    channel.write(bytes, quiet ? channel.newPromise() : channel.voidPromise());
  }
}
