package dev.gatehouse.core.wire;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.EmptyHttpHeaders;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.util.AsciiString;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class Http1WriterTest {
  private final EmbeddedChannel channel = new EmbeddedChannel();
  private final Http1Writer writer = new Http1Writer(channel, false);

  @Test
  void aWideCharacterIsNotCutDownToALineBreak() {
    writer.requestHead("GET", "/\u00e9\u010d\u010a", EmptyHttpHeaders.INSTANCE, "", false);

    assertThat(sent()).isEqualTo("GET /\u00e9?? HTTP/1.1\r\n\r\n");
  }

  @Test
  void aLongHeadIsWholeAndLeavesNothingInTheNext() {
    String value = "v".repeat(20_000);
    AsciiString part = AsciiString.of("--part--").subSequence(2, 6, false);

    writer.requestHead("GET", "/", new DefaultHttpHeaders().add("A", value), "", false);
    writer.requestHead("GET", "/", new DefaultHttpHeaders().add("B", part), "", false);

    assertThat(sent())
        .isEqualTo("GET / HTTP/1.1\r\nA: " + value + "\r\n\r\nGET / HTTP/1.1\r\nB: part\r\n\r\n");
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2048, 2049})
  void aBodyFollowsItsOwnHeadThoughAnotherIsWrittenInBetween(int size) {
    ByteBuf body = Unpooled.buffer().writeBytes("b".repeat(size).getBytes(ISO_8859_1));
    HttpHeaders headers = new DefaultHttpHeaders().add("Content-Length", size);
    EmbeddedChannel other = new EmbeddedChannel();

    writer.responseHead(HttpResponseStatus.OK, headers, "", false);
    new Http1Writer(other, false).requestHead("GET", "/", EmptyHttpHeaders.INSTANCE, "", false);
    writer.content(body);
    writer.end(EmptyHttpHeaders.INSTANCE);

    assertThat(sent())
        .isEqualTo("HTTP/1.1 200 OK\r\nContent-Length: " + size + "\r\n\r\n" + "b".repeat(size));
    assertThat(body.refCnt()).isZero();
    other.flush();
    other.finishAndReleaseAll();
  }

  @Test
  void aFlushSendsAHeadWhoseBodyIsYetToCome() {
    writer.responseHead(HttpResponseStatus.OK, EmptyHttpHeaders.INSTANCE, "", true);

    assertThat(sent()).isEqualTo("HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n");
  }

  private String sent() {
    writer.flush();
    channel.runPendingTasks();
    StringBuilder text = new StringBuilder();
    for (ByteBuf bytes = channel.readOutbound(); bytes != null; bytes = channel.readOutbound()) {
      text.append(bytes.toString(ISO_8859_1));
      bytes.release();
    }
    return text.toString();
  }
}
