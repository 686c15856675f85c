package dev.gatehouse.core.tls;

import dev.gatehouse.core.storage.Database;
import java.time.Clock;
import java.time.Instant;
import java.util.List;

/** This installation's own certificate authority, made on first use. Each method blocks. */
public final class LocalCa {
  private static final String ISSUER = "internal";
  private static final String ROOT = "(root)";

  private final CertificateStore store;
  private final Clock clock;

  public LocalCa(Database database, Clock clock) {
    this(new CertificateStore(database), clock);
  }

  LocalCa(CertificateStore store, Clock clock) {
    this.store = store;
    this.clock = clock;
  }

  /** What clients are to trust. */
  public String rootPem() {
    return KeyEncoding.pem(root().chain());
  }

  private CertifiedKey root() {
    return store.findOrMake(ISSUER, ROOT, () -> LocalSigning.root(clock.instant()));
  }

  /** The stored certificate for these hosts, or a new one if that is due or not valid yet. */
  CertifiedKey certificateFor(List<String> hosts) {
    String name = String.join(",", hosts);
    Instant now = clock.instant();
    return store
        .find(ISSUER, name)
        .filter(stored -> isFresh(stored, now))
        .orElseGet(
            () -> {
              CertifiedKey issued = LocalSigning.leaf(root(), hosts, now);
              store.put(ISSUER, name, issued);
              return issued;
            });
  }

  static boolean isFresh(CertifiedKey certified, Instant now) {
    return now.isBefore(certified.renewalTime())
        && !now.isBefore(certified.leaf().getNotBefore().toInstant());
  }
}
