package dev.gatehouse.core.storage;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.gatehouse.api.Secrets;
import dev.gatehouse.api.Sql;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/**
 * Encrypts the private keys in the database, if the config has an {@code encryption_key}.
 *
 * <p>They are sealed with AES-256-GCM under a random data key, and that alone under the config's.
 * So a new {@code encryption_key} rewrites one row, and nodes that still run need not know of it.
 */
public final class Sealer {
  private static final List<String> MIGRATIONS =
      List.of("CREATE TABLE data_key (id BIGINT PRIMARY KEY, sealed TEXT NOT NULL)");

  /** The column of each table that holds what {@link #seal} returned. */
  private static final Map<String, String> COLUMNS =
      Map.of(
          "signing_keys", "material",
          "jwt_keys", "private_key",
          "tls_certificates", "private_key",
          "tls_acme_accounts", "private_key");

  private static final String PREFIX = "sealed:1:";
  private static final int NONCE_BYTES = 12;
  private static final int TAG_BITS = 128;
  private static final String NO_KEY =
      "the stored private keys are encrypted; set `encryption_key` to the key that was used";

  private final Engine engine;
  private final List<String> configured;
  private volatile byte @Nullable [] dataKey;

  Sealer(Engine engine, Migrations migrations, List<String> configured) {
    this.engine = engine;
    this.configured = configured;
    migrations.apply("data_key", MIGRATIONS);
    unlock();
  }

  /** Reads or makes the data key, and seals what was stored without it. */
  void unlock() {
    if (configured.isEmpty()) {
      engine.read(handle -> dataKeyIn(new Statements(handle), configured));
      return;
    }
    List<String> rewritten =
        engine.write(
            handle -> {
              engine.awaitTurn(handle, "data_key");
              return unlock(new Statements(handle));
            });
    if (!rewritten.isEmpty()) {
      engine.scrub(rewritten);
    }
  }

  private List<String> unlock(Sql sql) {
    byte[] key = dataKeyIn(sql, configured).orElseGet(() -> Secrets.randomBytes(32));
    byte[] current = derive(configured.get(0));
    List<String> rewritten = new ArrayList<>();
    if (stored(sql).flatMap(wrapped -> open(current, wrapped)).isEmpty()) {
      if (sql.update("DELETE FROM data_key") > 0) {
        rewritten.add("data_key");
      }
      sql.update("INSERT INTO data_key (id, sealed) VALUES (1, ?)", seal(current, key));
    }
    dataKey = key;
    COLUMNS.forEach(
        (table, column) -> {
          if (sql.columns(table).contains(column) && sealColumn(sql, table, column)) {
            rewritten.add(table);
          }
        });
    return rewritten;
  }

  private boolean sealColumn(Sql sql, String table, String column) {
    List<String> plain =
        sql.query(
            "SELECT %2$s FROM %1$s WHERE %2$s NOT LIKE ?".formatted(table, column),
            row -> row.getString(1),
            PREFIX + "%");
    for (String value : plain) {
      sql.update(
          "UPDATE %1$s SET %2$s = ? WHERE %2$s = ?".formatted(table, column), seal(value), value);
    }
    return !plain.isEmpty();
  }

  private static Optional<String> stored(Sql sql) {
    return sql.columns("data_key").isEmpty()
        ? Optional.empty()
        : sql.first("SELECT sealed FROM data_key", row -> row.getString(1));
  }

  /** Empty if nothing is encrypted there. Throws if none of the config's keys fits. */
  static Optional<byte[]> dataKeyIn(Sql sql, List<String> configured) {
    String refusal =
        configured.isEmpty()
            ? NO_KEY
            : "`encryption_key` is not the key that encrypted the stored private keys;"
                + " to change it, list the new key and then the old one";
    return stored(sql)
        .map(
            wrapped ->
                configured.stream()
                    .flatMap(key -> open(derive(key), wrapped).stream())
                    .findFirst()
                    .orElseThrow(() -> new IllegalStateException(refusal)));
  }

  /** The config's key is random, so it needs no slow hash. */
  private static byte[] derive(String configuredKey) {
    return Secrets.hmac(configuredKey.getBytes(UTF_8), "gatehouse encryption_key");
  }

  /** What to store for a private key. */
  public String seal(String plain) {
    byte[] key = dataKey;
    return key == null ? plain : seal(key, plain.getBytes(UTF_8));
  }

  /** The private key that {@link #seal} was given. */
  public String unseal(String stored) {
    if (!stored.startsWith(PREFIX)) {
      return stored;
    }
    byte[] key = dataKey;
    if (key == null) {
      throw new IllegalStateException(NO_KEY);
    }
    return new String(
        open(key, stored)
            .orElseThrow(() -> new IllegalStateException("a stored private key is damaged")),
        UTF_8);
  }

  private static String seal(byte[] key, byte[] plain) {
    byte[] nonce = Secrets.randomBytes(NONCE_BYTES);
    try {
      byte[] sealed = cipher(Cipher.ENCRYPT_MODE, key, nonce).doFinal(plain);
      byte[] both = ByteBuffer.allocate(NONCE_BYTES + sealed.length).put(nonce).put(sealed).array();
      return PREFIX + Base64.getEncoder().encodeToString(both);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("every JDK has AES-GCM", e);
    }
  }

  private static Optional<byte[]> open(byte[] key, String stored) {
    try {
      byte[] both = Base64.getDecoder().decode(stored.substring(PREFIX.length()));
      return Optional.of(
          cipher(Cipher.DECRYPT_MODE, key, both)
              .doFinal(both, NONCE_BYTES, both.length - NONCE_BYTES));
    } catch (GeneralSecurityException | IllegalArgumentException anotherKeyOrDamaged) {
      return Optional.empty();
    }
  }

  private static Cipher cipher(int mode, byte[] key, byte[] startsWithNonce)
      throws GeneralSecurityException {
    Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
    cipher.init(
        mode,
        new SecretKeySpec(key, "AES"),
        new GCMParameterSpec(TAG_BITS, startsWithNonce, 0, NONCE_BYTES));
    return cipher;
  }
}
