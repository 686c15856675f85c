package dev.gatehouse.core.wire;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.util.AsciiString;
import io.netty.util.concurrent.FastThreadLocal;
import java.util.Arrays;
import java.util.Iterator;
import java.util.Map;

/**
 * Puts HTTP/1 lines together in this thread's array, one byte for each character. One copy into a
 * socket's buffer costs less than a checked write for each word.
 */
final class Lines {
  private static final FastThreadLocal<Lines> OF_THREAD =
      new FastThreadLocal<>() {
        @Override
        protected Lines initialValue() {
          return new Lines();
        }
      };

  private byte[] bytes = new byte[4096];
  private int length;

  private Lines() {}

  /** Discards what this thread last put together. */
  static Lines begin() {
    Lines lines = OF_THREAD.get();
    lines.length = 0;
    return lines;
  }

  Lines add(CharSequence text) {
    int count = text.length();
    int at = reserve(count);
    byte[] to = bytes;
    if (text instanceof AsciiString ascii) {
      System.arraycopy(ascii.array(), ascii.arrayOffset(), to, at, count);
    } else {
      String string = text.toString();
      for (int i = 0; i < count; i++) {
        // A wide character must not be cut down to a line break.
        to[at + i] = AsciiString.c2b(string.charAt(i));
      }
    }
    return this;
  }

  Lines space() {
    int at = reserve(1);
    bytes[at] = ' ';
    return this;
  }

  Lines endLine() {
    return pair('\r', '\n');
  }

  Lines fields(HttpHeaders headers) {
    Iterator<Map.Entry<CharSequence, CharSequence>> fields = headers.iteratorCharSequence();
    while (fields.hasNext()) {
      Map.Entry<CharSequence, CharSequence> field = fields.next();
      add(field.getKey()).pair(':', ' ').add(field.getValue()).endLine();
    }
    return this;
  }

  /** The buffer has room for {@code spare} more bytes. */
  ByteBuf toBuffer(ByteBufAllocator allocator, int spare) {
    return allocator.ioBuffer(length + spare).writeBytes(bytes, 0, length);
  }

  private Lines pair(char first, char second) {
    int at = reserve(2);
    bytes[at] = (byte) first;
    bytes[at + 1] = (byte) second;
    return this;
  }

  private int reserve(int count) {
    int at = length;
    length += count;
    if (length > bytes.length) {
      bytes = Arrays.copyOf(bytes, length * 2);
    }
    return at;
  }
}
