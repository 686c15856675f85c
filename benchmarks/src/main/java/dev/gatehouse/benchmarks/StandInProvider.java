package dev.gatehouse.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.gatehouse.testkit.TestApp;
import java.io.IOException;
import java.math.BigInteger;
import java.net.URI;
import java.net.URLDecoder;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.Signature;
import java.security.interfaces.RSAPublicKey;
import java.time.Instant;
import java.util.Base64;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Signs Alice in on loopback, as an OpenID provider or as GitHub. It checks nothing. */
final class StandInProvider implements AutoCloseable {
  static final String CLIENT_ID = "benchmark";

  private final KeyPair keys;
  private final TestApp server;
  private volatile String nonce = "";

  StandInProvider() throws IOException, GeneralSecurityException {
    KeyPairGenerator generator = KeyPairGenerator.getInstance("RSA");
    generator.initialize(2048);
    keys = generator.generateKeyPair();
    server = new TestApp();
    server.script(
        (head, wire) -> {
          wire.readBody(head);
          wire.send(TestApp.ok(json(answer(URI.create(head.target()).getPath()))));
        });
  }

  String url() {
    return server.url();
  }

  /** The URL to which a browser that was sent to {@code url} comes back. */
  String authorize(String url) {
    nonce = parameter(url, "nonce");
    return parameter(url, "redirect_uri") + "?code=a&state=" + parameter(url, "state");
  }

  private static String parameter(String url, String name) {
    Matcher found = Pattern.compile("[?&]" + name + "=([^&]*)").matcher(url);
    return found.find() ? URLDecoder.decode(requireNonNull(found.group(1)), UTF_8) : "";
  }

  private String answer(String path) throws GeneralSecurityException {
    RSAPublicKey key = (RSAPublicKey) keys.getPublic();
    return switch (path) {
      case "/.well-known/openid-configuration" ->
          """
          {'issuer': '%1$s', 'authorization_endpoint': '%1$s/authorize', 'token_endpoint': '%1$s/token',
           'jwks_uri': '%1$s/keys', 'subject_types_supported': ['public']}
          """
              .formatted(url());
      case "/keys" ->
          "{'keys': [{'kty': 'RSA', 'n': '%s', 'e': '%s'}]}"
              .formatted(base64(key.getModulus()), base64(key.getPublicExponent()));
      case "/token" -> "{'id_token': '" + idToken() + "'}";
      case "/login/oauth/access_token" -> "{'access_token': 'a'}";
      case "/api/v3/user" -> "{'id': 1}";
      case "/api/v3/user/emails" -> "[{'email': 'alice@example.com', 'verified': true}]";
      default -> throw new IllegalArgumentException("nothing is at " + path);
    };
  }

  private String idToken() throws GeneralSecurityException {
    long now = Instant.now().getEpochSecond();
    String claims =
        """
        {'iss': '%s', 'aud': '%s', 'nonce': '%s', 'iat': %s, 'exp': %s, 'sub': '1',
         'email': 'alice@example.com', 'email_verified': true, 'groups': ['staff']}
        """
            .formatted(url(), CLIENT_ID, nonce, now, now + 600);
    String signed =
        base64(json("{'alg': 'RS256'}").getBytes(UTF_8))
            + "."
            + base64(json(claims).getBytes(UTF_8));
    Signature signer = Signature.getInstance("SHA256withRSA");
    signer.initSign(keys.getPrivate());
    signer.update(signed.getBytes(UTF_8));
    return signed + "." + base64(signer.sign());
  }

  private static String json(String withSingleQuotes) {
    return withSingleQuotes.replace('\'', '"');
  }

  private static String base64(BigInteger number) {
    return base64(number.toByteArray());
  }

  private static String base64(byte[] bytes) {
    return Base64.getUrlEncoder().withoutPadding().encodeToString(bytes);
  }

  @Override
  public void close() throws IOException {
    server.close();
  }
}
