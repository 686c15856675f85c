package dev.gatehouse.testkit;

import dev.gatehouse.api.IpAddress;
import dev.gatehouse.api.Pem;
import dev.gatehouse.api.TrustRoots;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.security.GeneralSecurityException;
import java.util.List;
import javax.net.ssl.KeyManager;
import javax.net.ssl.SNIHostName;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.TrustManager;

/** A TLS client that trusts one root and nothing else. */
public final class Trust {
  private final TrustManager[] managers;

  public Trust(String rootPem) {
    managers = TrustRoots.managers(Pem.certificates(rootPem).subList(0, 1));
  }

  /** With the client's own keys, if any. */
  public SSLContext context(KeyManager... keys) {
    try {
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(keys, managers, null);
      return context;
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException(e);
    }
  }

  /**
   * Shakes hands with a loopback port as if it were {@code host}, and checks the certificate for
   * that host. The name is never looked up; an IP address is sent as no server name.
   */
  public SSLSocket connect(int port, String host, KeyManager... keys) throws IOException {
    Socket plain = new Socket(InetAddress.getLoopbackAddress(), port);
    SSLSocket socket =
        (SSLSocket) context(keys).getSocketFactory().createSocket(plain, host, port, true);
    try {
      SSLParameters parameters = socket.getSSLParameters();
      parameters.setEndpointIdentificationAlgorithm("HTTPS");
      if (IpAddress.parse(host).isEmpty()) {
        parameters.setServerNames(List.of(new SNIHostName(host)));
      }
      socket.setSSLParameters(parameters);
      socket.setSoTimeout(20_000);
      socket.startHandshake();
      return socket;
    } catch (IOException e) {
      socket.close();
      throw e;
    }
  }
}
