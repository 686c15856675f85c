package dev.gatehouse.core.listen;

import dev.gatehouse.core.exchange.RequestHead;
import dev.gatehouse.core.wire.FieldBlocks;
import io.netty.handler.codec.Headers;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValidationUtil;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http2.Http2Headers.PseudoHeaderName;
import java.util.List;

/** Turns the header block that opens an HTTP/2 or HTTP/3 stream into a request's head. */
final class StreamHeads {
  private StreamHeads() {}

  /**
   * The body's length is the stated one, or unknown.
   *
   * @throws IllegalArgumentException if the request is malformed (RFC 9113, 8.3.1)
   */
  static RequestHead read(Headers<CharSequence, CharSequence, ?> block) {
    HttpHeaders fields = FieldBlocks.fields(block);
    String method = pseudo(block, PseudoHeaderName.METHOD);
    if (method.isEmpty() || HttpHeaderValidationUtil.validateToken(method) >= 0) {
      throw new IllegalArgumentException("no valid :method");
    }
    String path = pseudo(block, PseudoHeaderName.PATH);
    boolean located =
        (path.startsWith("/") || path.equals("*"))
            && !pseudo(block, PseudoHeaderName.SCHEME).isEmpty();
    if (block.contains(PseudoHeaderName.STATUS.value())
        || block.contains(PseudoHeaderName.PROTOCOL.value())
        || (!located && !method.equals("CONNECT"))) {
      throw new IllegalArgumentException("no valid :path and :scheme");
    }
    String authority = pseudo(block, PseudoHeaderName.AUTHORITY);
    if (!authority.isEmpty()) {
      if (fields.contains(HttpHeaderNames.HOST)
          && !fields.getAll(HttpHeaderNames.HOST).stream().allMatch(authority::equalsIgnoreCase)) {
        throw new IllegalArgumentException("Host and :authority differ");
      }
      fields.set(HttpHeaderNames.HOST, authority);
    }
    return new RequestHead(method, path, fields, FieldBlocks.contentLength(fields), null);
  }

  private static String pseudo(
      Headers<CharSequence, CharSequence, ?> block, PseudoHeaderName which) {
    List<CharSequence> values = block.getAll(which.value());
    if (values.size() > 1) {
      throw new IllegalArgumentException(which.value() + " is repeated");
    }
    return values.isEmpty() ? "" : values.get(0).toString();
  }

  static RequestHead withoutBody(RequestHead head) {
    if (head.bodyLength() > 0) {
      throw new IllegalArgumentException("the body is shorter than its Content-Length");
    }
    return new RequestHead(head.method(), head.uri(), head.headers(), 0, null);
  }
}
