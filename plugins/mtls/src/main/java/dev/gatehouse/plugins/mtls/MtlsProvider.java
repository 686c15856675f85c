package dev.gatehouse.plugins.mtls;

import dev.gatehouse.api.Pem;
import dev.gatehouse.api.PluginContext;
import dev.gatehouse.api.Scheme;
import dev.gatehouse.api.SchemeProvider;
import dev.gatehouse.api.Setting;
import dev.gatehouse.api.TextFiles;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509CRL;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.pf4j.Extension;

/** Reads {@code type: mtls}. */
@Extension
public final class MtlsProvider implements SchemeProvider {
  @FunctionalInterface
  private interface Decoder<T> {
    T decode(CertificateFactory factory, InputStream der) throws GeneralSecurityException;
  }

  @Override
  public String type() {
    return "mtls";
  }

  @Override
  public Scheme create(Setting options, PluginContext context) {
    List<X509Certificate> issuers =
        readPem(
            options.get("ca"),
            "CERTIFICATE",
            (factory, der) -> (X509Certificate) factory.generateCertificate(der));
    if (options.get("ca").list().isEmpty()) {
      options
          .get("ca")
          .problem("name the PEM file of the CA that issues your clients' certificates");
    }
    if (issuers.stream().anyMatch(ca -> ca.getVersion() >= 3 && ca.getBasicConstraints() < 0)) {
      options.get("ca").problem("this holds a certificate that is not a CA's");
    }
    List<X509CRL> revocations =
        readPem(
            options.get("crl"), "X509 CRL", (factory, der) -> (X509CRL) factory.generateCRL(der));
    Setting names = options.get("names");
    if (names.isPresent() && names.list().isEmpty()) {
      names.problem("the list is empty; add to it or leave the key out");
    }
    return new MtlsScheme(
        new ChainJudge(issuers, revocations),
        Set.copyOf(names.parseEach(name -> name)),
        options.get("users").bool(false),
        context);
  }

  private static <T> List<T> readPem(Setting files, String label, Decoder<T> decoder) {
    List<T> found = new ArrayList<>();
    for (Setting file : files.list()) {
      Path path = file.path().orElse(null);
      if (path == null) {
        continue;
      }
      try {
        for (byte[] der : Pem.blocks(TextFiles.read(path), label)) {
          found.add(
              decoder.decode(
                  CertificateFactory.getInstance("X.509"), new ByteArrayInputStream(der)));
        }

      } catch (IOException e) {
        file.problem(String.valueOf(e.getMessage()));
      } catch (IllegalArgumentException e) {
        file.problem(path + " " + e.getMessage());
      } catch (GeneralSecurityException e) {
        file.problem(path + " has a damaged " + label + " block");
      }
    }
    return found;
  }
}
