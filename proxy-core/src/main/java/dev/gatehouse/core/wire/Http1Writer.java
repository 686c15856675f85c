package dev.gatehouse.core.wire;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.channel.Channel;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpResponseStatus;
import java.util.Iterator;
import java.util.Map;

/**
 * Writes HTTP/1 messages to one channel, one at a time.
 *
 * <p>Netty's encoders are not used because they edit what they send: they turn raw bytes in a
 * target into UTF-8, and drop or add framing headers. Here each character goes out as one byte.
 * Names and values were checked by the decoder, or where Gatehouse made them.
 */
public final class Http1Writer {
  private static final int CRLF = '\r' << 8 | '\n';
  private static final int COLON_SPACE = ':' << 8 | ' ';
  private static final int HEAD_BYTES = 512;

  private final Channel channel;
  private final boolean quiet;
  private boolean chunked;

  /** If {@code quiet}, a failed write raises no exception in the pipeline. */
  public Http1Writer(Channel channel, boolean quiet) {
    this.channel = channel;
    this.quiet = quiet;
  }

  public void requestHead(
      String method, String target, HttpHeaders headers, String hopLines, boolean inChunks) {
    ByteBuf head = channel.alloc().ioBuffer(HEAD_BYTES);
    text(head, method).writeByte(' ');
    text(text(head, target), " HTTP/1.1\r\n");
    finishHead(head, headers, hopLines, inChunks);
  }

  /** {@code hopLines} are this connection's own header lines, each with its CRLF. */
  public void responseHead(
      HttpResponseStatus status, HttpHeaders headers, String hopLines, boolean inChunks) {
    ByteBuf head = channel.alloc().ioBuffer(HEAD_BYTES);
    text(text(head, "HTTP/1.1 "), status.codeAsText()).writeByte(' ');
    text(head, status.reasonPhrase()).writeShort(CRLF);
    finishHead(head, headers, hopLines, inChunks);
  }

  private void finishHead(ByteBuf head, HttpHeaders headers, String hopLines, boolean inChunks) {
    chunked = inChunks;
    text(fields(head, headers), hopLines);
    if (inChunks) {
      text(head, "Transfer-Encoding: chunked\r\n");
    }
    write(head.writeShort(CRLF));
  }

  public void content(ByteBuf content) {
    if (!content.isReadable()) {
      // An empty chunk would end the body.
      content.release();
    } else if (chunked) {
      ByteBuf size = channel.alloc().ioBuffer(10);
      write(text(size, Integer.toHexString(content.readableBytes())).writeShort(CRLF));
      write(content);
      write(channel.alloc().ioBuffer(2).writeShort(CRLF));
    } else {
      write(content);
    }
  }

  /** Only a chunked body can carry trailers. */
  public void end(HttpHeaders trailers) {
    if (chunked) {
      chunked = false;
      ByteBuf last = channel.alloc().ioBuffer(16);
      write(fields(text(last, "0\r\n"), trailers).writeShort(CRLF));
    }
  }

  /** Sends what is written, at the latest when the event loop has ended its turn. */
  public void flush() {
    Flushes.soon(channel);
  }

  private void write(ByteBuf bytes) {
    channel.write(bytes, quiet ? channel.newPromise() : channel.voidPromise());
  }

  private static ByteBuf fields(ByteBuf out, HttpHeaders headers) {
    Iterator<Map.Entry<CharSequence, CharSequence>> fields = headers.iteratorCharSequence();
    while (fields.hasNext()) {
      Map.Entry<CharSequence, CharSequence> field = fields.next();
      text(out, field.getKey()).writeShort(COLON_SPACE);
      text(out, field.getValue()).writeShort(CRLF);
    }
    return out;
  }

  private static ByteBuf text(ByteBuf out, CharSequence text) {
    if (text.length() > 0) {
      ByteBufUtil.writeAscii(out, text);
    }
    return out;
  }
}
