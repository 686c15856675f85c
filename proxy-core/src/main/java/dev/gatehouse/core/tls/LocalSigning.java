package dev.gatehouse.core.tls;

import dev.gatehouse.api.IpAddress;
import dev.gatehouse.api.Secrets;
import java.io.IOException;
import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.time.Instant;
import java.util.Date;
import java.util.HexFormat;
import java.util.List;
import javax.security.auth.x500.X500Principal;
import org.bouncycastle.asn1.x509.BasicConstraints;
import org.bouncycastle.asn1.x509.ExtendedKeyUsage;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.bouncycastle.asn1.x509.KeyPurposeId;
import org.bouncycastle.asn1.x509.KeyUsage;
import org.bouncycastle.cert.X509v3CertificateBuilder;
import org.bouncycastle.cert.jcajce.JcaX509ExtensionUtils;
import org.bouncycastle.cert.jcajce.JcaX509v3CertificateBuilder;
import org.bouncycastle.operator.OperatorCreationException;
import org.bouncycastle.operator.jcajce.JcaContentSignerBuilder;

/** Makes the local CA's certificates. A start that finds them stored never loads this class. */
final class LocalSigning {
  private static final Duration ROOT_LIFE = Duration.ofDays(20 * 365);
  private static final Duration LEAF_LIFE = Duration.ofDays(365);

  /** For clients whose clocks are behind. */
  private static final Duration BACKDATED = Duration.ofHours(1);

  private static final int MAX_COMMON_NAME = 64;

  private LocalSigning() {}

  static CertifiedKey root(Instant now) {
    KeyPair keys = CertifiedKey.newKeyPair();
    // Trust stores mix up roots of one name, and a person may trust several installations.
    String id = HexFormat.of().formatHex(Secrets.randomBytes(4));
    X500Principal name = new X500Principal("CN=Gatehouse Local CA " + id + ",O=Gatehouse");
    try {
      X509v3CertificateBuilder builder =
          builder(name, name, keys, now, ROOT_LIFE)
              .addExtension(Extension.basicConstraints, true, new BasicConstraints(0))
              .addExtension(
                  Extension.keyUsage, true, new KeyUsage(KeyUsage.keyCertSign | KeyUsage.cRLSign));
      return new CertifiedKey(keys.getPrivate(), List.of(sign(builder, keys.getPrivate())));
    } catch (IOException | GeneralSecurityException | OperatorCreationException e) {
      throw new IllegalStateException("cannot make the local CA: " + e.getMessage(), e);
    }
  }

  static CertifiedKey leaf(CertifiedKey root, List<String> hosts, Instant now) {
    KeyPair keys = CertifiedKey.newKeyPair();
    String first = hosts.get(0);
    X500Principal subject =
        new X500Principal(
            (first.length() > MAX_COMMON_NAME ? "" : "CN=" + first + ",") + "O=Gatehouse");
    GeneralName[] names = hosts.stream().map(LocalSigning::nameOf).toArray(GeneralName[]::new);
    try {
      X509v3CertificateBuilder builder =
          builder(root.leaf().getSubjectX500Principal(), subject, keys, now, LEAF_LIFE)
              .addExtension(Extension.basicConstraints, true, new BasicConstraints(false))
              .addExtension(Extension.keyUsage, true, new KeyUsage(KeyUsage.digitalSignature))
              .addExtension(
                  Extension.extendedKeyUsage,
                  false,
                  new ExtendedKeyUsage(KeyPurposeId.id_kp_serverAuth))
              .addExtension(Extension.subjectAlternativeName, false, new GeneralNames(names))
              .addExtension(
                  Extension.authorityKeyIdentifier,
                  false,
                  new JcaX509ExtensionUtils()
                      .createAuthorityKeyIdentifier(root.leaf().getPublicKey()));
      return new CertifiedKey(keys.getPrivate(), List.of(sign(builder, root.key())));
    } catch (IOException | GeneralSecurityException | OperatorCreationException e) {
      throw new IllegalStateException("cannot certify " + first + ": " + e.getMessage(), e);
    }
  }

  private static GeneralName nameOf(String host) {
    return new GeneralName(
        IpAddress.parse(host).isPresent() ? GeneralName.iPAddress : GeneralName.dNSName, host);
  }

  private static X509v3CertificateBuilder builder(
      X500Principal issuer, X500Principal subject, KeyPair keys, Instant now, Duration life)
      throws IOException, GeneralSecurityException {
    return new JcaX509v3CertificateBuilder(
            issuer,
            new BigInteger(1, Secrets.randomBytes(16)),
            Date.from(now.minus(BACKDATED)),
            Date.from(now.plus(life)),
            subject,
            keys.getPublic())
        .addExtension(
            Extension.subjectKeyIdentifier,
            false,
            new JcaX509ExtensionUtils().createSubjectKeyIdentifier(keys.getPublic()));
  }

  private static X509Certificate sign(X509v3CertificateBuilder builder, PrivateKey key)
      throws IOException, GeneralSecurityException, OperatorCreationException {
    return KeyEncoding.certificate(
        builder.build(new JcaContentSignerBuilder("SHA256withECDSA").build(key)).getEncoded());
  }
}
