package dev.gatehouse.core.wire;

import dev.gatehouse.core.exchange.HopByHop;
import io.netty.handler.codec.Headers;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.util.AsciiString;
import java.util.Iterator;
import java.util.Map;
import java.util.StringJoiner;

/** Header blocks as HTTP/2 and HTTP/3 carry them: pseudo-headers first, and names in lower case. */
public final class FieldBlocks {
  private FieldBlocks() {}

  /**
   * The ordinary fields of a received block, held to HTTP/1's rules since they may be written as
   * HTTP/1. Cookies are joined into one line (RFC 9113, 8.2.3).
   *
   * @throws IllegalArgumentException if the block is malformed
   */
  public static HttpHeaders fields(Iterable<Map.Entry<CharSequence, CharSequence>> block) {
    HttpHeaders fields = new DefaultHttpHeaders();
    CharSequence firstCookie = null;
    StringJoiner cookies = null;
    for (Map.Entry<CharSequence, CharSequence> field : block) {
      CharSequence name = field.getKey();
      if (name.length() > 0 && name.charAt(0) == ':') {
        continue;
      }
      if (HopByHop.isNamed(name) && !isTeTrailers(name, field.getValue())) {
        throw new IllegalArgumentException("a field that is about the connection");
      }
      if (hasOuterWhitespace(field.getValue())) {
        throw new IllegalArgumentException("a value that starts or ends with whitespace");
      }
      if (!HttpHeaderNames.COOKIE.contentEquals(name)) {
        fields.add(name, field.getValue());
      } else if (firstCookie == null) {
        firstCookie = field.getValue();
      } else {
        cookies =
            (cookies == null ? new StringJoiner("; ").add(firstCookie) : cookies)
                .add(field.getValue());
      }
    }
    return firstCookie == null
        ? fields
        : fields.add(HttpHeaderNames.COOKIE, cookies == null ? firstCookie : cookies.toString());
  }

  private static boolean hasOuterWhitespace(CharSequence value) {
    return value.length() > 0
        && (value.charAt(0) <= ' ' || value.charAt(value.length() - 1) <= ' ');
  }

  private static boolean isTeTrailers(CharSequence name, CharSequence value) {
    return HttpHeaderNames.TE.contentEquals(name)
        && HttpHeaderValues.TRAILERS.contentEqualsIgnoreCase(value);
  }

  /** As {@link #fields}, less what could change the framing of an HTTP/1 message. */
  public static HttpHeaders trailers(Iterable<Map.Entry<CharSequence, CharSequence>> block) {
    for (Map.Entry<CharSequence, CharSequence> field : block) {
      if (AsciiString.indexOf(field.getKey(), ':', 0) == 0) {
        throw new IllegalArgumentException("a pseudo-header among trailers");
      }
    }
    return fields(block).remove(HttpHeaderNames.CONTENT_LENGTH);
  }

  /**
   * The {@code Content-Length}, rewritten in its plain form; -1 if there is none.
   *
   * @throws IllegalArgumentException if it is repeated or not a number
   */
  public static long contentLength(HttpHeaders fields) {
    if (!fields.contains(HttpHeaderNames.CONTENT_LENGTH)) {
      return -1;
    }
    long length =
        HttpUtil.normalizeAndGetContentLength(
            fields.getAll(HttpHeaderNames.CONTENT_LENGTH), false, false);
    fields.set(HttpHeaderNames.CONTENT_LENGTH, length);
    return length;
  }

  /** Adds fields to a block that is to be sent. */
  public static <B extends Headers<CharSequence, CharSequence, B>> B fill(
      B block, HttpHeaders fields) {
    Iterator<Map.Entry<CharSequence, CharSequence>> all = fields.iteratorCharSequence();
    while (all.hasNext()) {
      Map.Entry<CharSequence, CharSequence> field = all.next();
      if (!HopByHop.isNamed(field.getKey())
          && !HttpHeaderNames.HOST.contentEqualsIgnoreCase(field.getKey())) {
        block.add(AsciiString.of(field.getKey()).toLowerCase(), field.getValue());
      }
    }
    return block;
  }
}
