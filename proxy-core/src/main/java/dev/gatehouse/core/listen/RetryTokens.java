package dev.gatehouse.core.listen;

import dev.gatehouse.api.Secrets;
import dev.gatehouse.core.runtime.Time;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.handler.codec.quic.QuicTokenHandler;
import io.netty.util.NetUtil;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.concurrent.TimeUnit;

/**
 * Makes a QUIC client prove that it can receive at its address before any state is kept for it (RFC
 * 9000, 8.1.2). Otherwise forged packets could use up {@code limits.connections}.
 *
 * <p>A token is a MAC, the second that it was made, and the connection id that the MAC covers.
 */
final class RetryTokens implements QuicTokenHandler {
  private static final int MAC_BYTES = 32;
  private static final int ID_OFFSET = MAC_BYTES + Long.BYTES;
  private static final int MAX_ID_BYTES = 20;
  private static final long LIFE_SECONDS = 30;

  private final byte[] key = Secrets.randomBytes(32);
  private final Time time;

  RetryTokens(Time time) {
    this.time = time;
  }

  @Override
  public boolean writeToken(ByteBuf out, ByteBuf connectionId, InetSocketAddress address) {
    long now = seconds();
    byte[] id = ByteBufUtil.getBytes(connectionId);
    out.writeBytes(mac(address, now, id)).writeLong(now).writeBytes(id);
    return true;
  }

  @Override
  public int validateToken(ByteBuf token, InetSocketAddress address) {
    byte[] bytes = ByteBufUtil.getBytes(token);
    if (bytes.length < ID_OFFSET || bytes.length > maxTokenLength()) {
      return -1;
    }
    long madeAt = ByteBuffer.wrap(bytes).getLong(MAC_BYTES);
    byte[] expected = mac(address, madeAt, Arrays.copyOfRange(bytes, ID_OFFSET, bytes.length));
    boolean genuine = MessageDigest.isEqual(expected, Arrays.copyOf(bytes, MAC_BYTES));
    return genuine && seconds() - madeAt <= LIFE_SECONDS ? ID_OFFSET : -1;
  }

  @Override
  public int maxTokenLength() {
    return ID_OFFSET + MAX_ID_BYTES;
  }

  private long seconds() {
    return TimeUnit.NANOSECONDS.toSeconds(time.nanos());
  }

  private byte[] mac(InetSocketAddress address, long madeAt, byte[] id) {
    String signed =
        NetUtil.toSocketAddressString(address) + " " + madeAt + " " + HexFormat.of().formatHex(id);
    return Secrets.hmac(key, signed);
  }
}
