package dev.gatehouse.plugins.otp;

import dev.gatehouse.api.Pem;
import dev.gatehouse.api.Setting;
import dev.gatehouse.api.TextFiles;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Path;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.asn1.x9.X9ObjectIdentifiers;
import org.bouncycastle.openssl.PEMKeyPair;
import org.bouncycastle.openssl.PEMParser;
import org.bouncycastle.openssl.jcajce.JcaPEMKeyConverter;

/** Reads the PEM file that a setting names. After noting a mistake, it returns nothing. */
final class PemFiles {
  private PemFiles() {}

  static List<X509Certificate> certificates(Setting file) {
    return read(file, Pem::certificates).orElse(List.of());
  }

  static Optional<PrivateKey> key(Setting file) {
    return read(file, PemFiles::firstKey);
  }

  private static PrivateKey firstKey(String text) {
    JcaPEMKeyConverter converter =
        new JcaPEMKeyConverter().setAlgorithmMapping(X9ObjectIdentifiers.id_ecPublicKey, "EC");
    try (PEMParser parser =
        new PEMParser(new StringReader(text.replaceAll("(?m)^\\h+|\\h+$", "")))) {
      for (Object block = parser.readObject(); block != null; block = parser.readObject()) {
        if (block instanceof PEMKeyPair pair) {
          return converter.getPrivateKey(pair.getPrivateKeyInfo());
        }
        if (block instanceof PrivateKeyInfo key) {
          return converter.getPrivateKey(key);
        }
      }
    } catch (IOException | IllegalStateException e) {
      throw new IllegalArgumentException("has a damaged block: " + e.getMessage(), e);
    }
    throw new IllegalArgumentException("holds no PEM private key without a passphrase");
  }

  private static <T> Optional<T> read(Setting file, Function<String, T> parser) {
    Path path = file.path().orElse(null);
    try {
      return path == null ? Optional.empty() : Optional.of(parser.apply(TextFiles.read(path)));
    } catch (IOException e) {
      file.problem(String.valueOf(e.getMessage()));
    } catch (IllegalArgumentException e) {
      file.problem(path + " " + e.getMessage());
    }
    return Optional.empty();
  }
}
