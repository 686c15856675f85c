package dev.gatehouse.core.tls;

import dev.gatehouse.api.Pem;
import dev.gatehouse.api.TextFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.InvalidKeyException;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.SignatureException;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;

/** A certificate and its key in the operator's files, which may be one file. */
record CertificateFiles(Path cert, Path key) implements CertificateSource {
  /** Throws an {@link IllegalArgumentException} that names the file and the cause. */
  CertifiedKey read() {
    List<X509Certificate> chain = new ArrayList<>(parse(cert, Pem::certificates));
    PrivateKey privateKey = parse(key, KeyEncoding::privateKey);
    X509Certificate leaf =
        chain.stream()
            .filter(certificate -> belongTogether(privateKey, certificate))
            .findFirst()
            .orElseThrow(
                () ->
                    new IllegalArgumentException(
                        "the key in %s does not belong to the certificate in %s"
                            .formatted(key, cert)));
    return new CertifiedKey(privateKey, inOrder(leaf, chain));
  }

  /** Bundles come in any order; a handshake needs each certificate before its issuer. */
  private static List<X509Certificate> inOrder(X509Certificate leaf, List<X509Certificate> all) {
    Set<X509Certificate> ordered = new LinkedHashSet<>();
    for (X509Certificate next = leaf; next != null && ordered.add(next); ) {
      X509Certificate child = next;
      next =
          all.stream()
              .filter(each -> !ordered.contains(each))
              .filter(each -> each.getSubjectX500Principal().equals(child.getIssuerX500Principal()))
              .findFirst()
              .orElse(null);
    }
    return List.copyOf(ordered);
  }

  static <T> T parse(Path file, Function<String, T> parser) {
    try {
      return parser.apply(TextFiles.read(file));
    } catch (IOException e) {
      boolean binary = String.valueOf(e.getMessage()).contains("is not valid UTF");
      throw new IllegalArgumentException(
          binary ? file + " is not PEM text; convert DER or PKCS#12 with openssl" : e.getMessage(),
          e);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(file + " " + e.getMessage(), e);
    }
  }

  static boolean belongTogether(PrivateKey key, X509Certificate certificate) {
    try {
      Signature signature =
          Signature.getInstance(
              key.getAlgorithm().equals("EC") ? "SHA256withECDSA" : "SHA256withRSA");
      signature.initSign(key);
      byte[] signed = signature.sign();
      signature.initVerify(certificate.getPublicKey());
      return signature.verify(signed);
    } catch (InvalidKeyException | SignatureException e) {
      return false;
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException(e);
    }
  }
}
