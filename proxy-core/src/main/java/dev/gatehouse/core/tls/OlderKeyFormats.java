package dev.gatehouse.core.tls;

import java.io.IOException;
import org.bouncycastle.asn1.DERNull;
import org.bouncycastle.asn1.pkcs.PKCSObjectIdentifiers;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.asn1.pkcs.RSAPrivateKey;
import org.bouncycastle.asn1.sec.ECPrivateKey;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.asn1.x9.X9ObjectIdentifiers;

/** The key formats that the JDK cannot read. Only they load Bouncy Castle. */
final class OlderKeyFormats {
  private OlderKeyFormats() {}

  static byte[] pkcs1ToPkcs8(byte[] der) {
    try {
      AlgorithmIdentifier rsa =
          new AlgorithmIdentifier(PKCSObjectIdentifiers.rsaEncryption, DERNull.INSTANCE);
      return new PrivateKeyInfo(rsa, RSAPrivateKey.getInstance(der)).getEncoded();
    } catch (IOException | RuntimeException e) {
      throw KeyEncoding.unusableKey();
    }
  }

  static byte[] sec1ToPkcs8(byte[] der) {
    try {
      ECPrivateKey key = ECPrivateKey.getInstance(der);
      AlgorithmIdentifier curve =
          new AlgorithmIdentifier(X9ObjectIdentifiers.id_ecPublicKey, key.getParametersObject());
      return new PrivateKeyInfo(curve, key).getEncoded();
    } catch (IOException | RuntimeException e) {
      throw KeyEncoding.unusableKey();
    }
  }
}
