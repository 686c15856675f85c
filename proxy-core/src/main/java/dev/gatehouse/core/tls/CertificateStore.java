package dev.gatehouse.core.tls;

import dev.gatehouse.api.Pem;
import dev.gatehouse.api.Storage;
import dev.gatehouse.core.storage.Database;
import dev.gatehouse.core.storage.Sealer;
import java.net.URI;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyPair;
import java.security.spec.X509EncodedKeySpec;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/** Certificates with their keys, by issuer and name. Each method blocks. */
final class CertificateStore {
  private static final List<String> MIGRATIONS =
      List.of(
          """
          CREATE TABLE tls_certificates (
            issuer TEXT NOT NULL,
            name TEXT NOT NULL,
            chain TEXT NOT NULL,
            private_key TEXT NOT NULL,
            PRIMARY KEY (issuer, name));
          CREATE TABLE tls_acme_accounts (
            directory TEXT PRIMARY KEY,
            public_key TEXT NOT NULL,
            private_key TEXT NOT NULL)
          """);
  private static final String INSERT =
      "INSERT INTO tls_certificates (issuer, name, chain, private_key) VALUES (?, ?, ?, ?)"
          + " ON CONFLICT (issuer, name) DO ";

  private final Storage storage;
  private final Sealer sealer;

  CertificateStore(Database database) {
    storage = database.migrate("tls", MIGRATIONS);
    sealer = database.sealer();
  }

  Optional<CertifiedKey> find(String issuer, String name) {
    return storage.read(
        sql ->
            sql.first(
                "SELECT private_key, chain FROM tls_certificates WHERE issuer = ? AND name = ?",
                row ->
                    new CertifiedKey(
                        KeyEncoding.privateKey(sealer.unseal(row.getString(1))),
                        Pem.certificates(row.getString(2))),
                issuer,
                name));
  }

  void put(String issuer, String name, CertifiedKey certified) {
    insert(
        "UPDATE SET chain = excluded.chain, private_key = excluded.private_key",
        issuer,
        name,
        certified);
  }

  /** If two processes make one at once, both end up with the same. */
  CertifiedKey findOrMake(String issuer, String name, Supplier<CertifiedKey> maker) {
    return find(issuer, name)
        .orElseGet(
            () -> {
              insert("NOTHING", issuer, name, maker.get());
              return find(issuer, name).orElseThrow();
            });
  }

  /** The key of our account with a CA, made on first use. */
  KeyPair accountKey(URI directory) throws GeneralSecurityException {
    KeyPair fresh = CertifiedKey.newKeyPair();
    List<String> stored =
        storage.write(
            sql -> {
              sql.update(
                  "INSERT INTO tls_acme_accounts (directory, public_key, private_key)"
                      + " VALUES (?, ?, ?) ON CONFLICT DO NOTHING",
                  directory.toString(),
                  Base64.getEncoder().encodeToString(fresh.getPublic().getEncoded()),
                  sealer.seal(KeyEncoding.pem(fresh.getPrivate())));
              return sql.first(
                      "SELECT public_key, private_key FROM tls_acme_accounts WHERE directory = ?",
                      row -> List.of(row.getString(1), row.getString(2)),
                      directory.toString())
                  .orElseThrow();
            });
    X509EncodedKeySpec publicKey =
        new X509EncodedKeySpec(Base64.getDecoder().decode(stored.get(0)));
    return new KeyPair(
        KeyFactory.getInstance("EC").generatePublic(publicKey),
        KeyEncoding.privateKey(sealer.unseal(stored.get(1))));
  }

  private void insert(String onConflict, String issuer, String name, CertifiedKey certified) {
    String chain = KeyEncoding.pem(certified.chain());
    String key = sealer.seal(KeyEncoding.pem(certified.key()));
    storage.write(sql -> sql.update(INSERT + onConflict, issuer, name, chain, key));
  }
}
