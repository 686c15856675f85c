package dev.gatehouse.plugins.secrets;

import dev.gatehouse.api.CliCall;
import dev.gatehouse.api.CliCommand;
import dev.gatehouse.api.CliException;
import dev.gatehouse.api.CliParameter;
import dev.gatehouse.api.Http;
import dev.gatehouse.api.JsonBody;
import dev.gatehouse.api.Refusal;
import java.io.IOException;
import java.net.ConnectException;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.HttpTimeoutException;
import java.nio.file.Path;
import java.security.cert.CertPathBuilderException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** The client's side of the API. It follows no redirect, which could carry a token elsewhere. */
final class Remote {
  static final CliParameter ADDRESS =
      CliParameter.option(
          "--url",
          "URL",
          "The server, such as https://vault.example.com. Default: $GATEHOUSE_URL.");
  static final CliParameter CA =
      CliParameter.option(
          "--ca",
          "FILE",
          "Trust these PEM certificates alone. Default: $GATEHOUSE_CA, or the JVM's.");
  static final CliParameter NAME = CliParameter.argument("NAME", "The secret's name.");

  private static final int MAX_ANSWER_BYTES = 256 * 1024 * 1024;
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  private final CliCall call;
  private final String base;
  private final ClientKey key;
  private final Http http;
  private @Nullable String token;

  Remote(CliCall call) {
    this.call = call;
    this.base = base(call);
    this.key = KeyFile.read(KeyFile.path(call));
    this.http =
        call.value(CA)
            .or(() -> call.environment("GATEHOUSE_CA"))
            .map(file -> trusting(Path.of(file)))
            .orElse(Http.standard());
  }

  /** A command that talks to a server. */
  static CliCommand command(
      String name, String description, CliCommand.Action action, CliParameter... own) {
    CliParameter[] all =
        Stream.concat(Stream.of(own), Stream.of(ADDRESS, KeyFile.OPTION, CA))
            .toArray(CliParameter[]::new);
    return CliCommand.of(
        name,
        description,
        call -> {
          try {
            return action.run(call);
          } catch (Refusal malformed) {
            throw CliException.refused(
                "the server's answer is not a secret store's: " + malformed.getMessage());
          }
        },
        all);
  }

  private static String base(CliCall call) {
    String url =
        call.value(ADDRESS)
            .or(() -> call.environment("GATEHOUSE_URL"))
            .orElseThrow(
                () -> CliException.wrongUsage("name the server with --url, or set GATEHOUSE_URL"));
    try {
      if (url.matches("https?://[^?#@]+") && new URI(url).getHost() != null) {
        return url.replaceFirst("/+$", "");
      }
    } catch (URISyntaxException e) {
      throw CliException.wrongUsage("the server's URL is not valid: " + e.getReason());
    }
    throw CliException.wrongUsage("the server's URL must look like https://vault.example.com");
  }

  private static Http trusting(Path file) {
    try {
      return Http.trusting(file);
    } catch (IOException e) {
      throw CliException.refused(String.valueOf(e.getMessage()));
    }
  }

  ClientKey key() {
    return key;
  }

  static String pathOf(String name, Optional<String> namespace) {
    return "/secrets/"
        + Http.escape(name)
        + namespace.map(each -> "?namespace=" + Http.escape(each)).orElse("");
  }

  String signIn() {
    List<Integer> publicKey = JsonBody.numbers(key.publicKey());
    byte[] challenge =
        expectOk(send("POST", "/auth/challenge", Map.of("public_key", publicKey), Map.of()))
            .bytes("challenge", 32);
    Map<String, Object> proof =
        Map.of(
            "public_key",
            publicKey,
            "challenge",
            JsonBody.numbers(challenge),
            "signature",
            JsonBody.numbers(key.sign(challenge)));
    return expectOk(send("POST", "/auth/verify", proof, Map.of())).text("token");
  }

  HttpResponse<byte[]> sendSignedIn(String method, String path, @Nullable Object body) {
    return sendSignedIn(method, path, body, Map.of());
  }

  /** Signs in first, and again if an earlier token has run out. */
  HttpResponse<byte[]> sendSignedIn(
      String method, String path, @Nullable Object body, Map<String, String> headers) {
    boolean fresh = token == null;
    token = fresh ? signIn() : token;
    Map<String, String> all = new HashMap<>(headers);
    all.put("Authorization", "Bearer " + token);
    HttpResponse<byte[]> response = send(method, path, body, all);
    if (response.statusCode() == 401 && !fresh) {
      token = null;
      return sendSignedIn(method, path, body, headers);
    }
    return response;
  }

  HttpResponse<byte[]> send(
      String method, String path, @Nullable Object body, Map<String, String> headers) {
    HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(base + path));
    headers.forEach(request::header);
    if (body == null) {
      request.method(method, HttpRequest.BodyPublishers.noBody());
    } else {
      request
          .header("Content-Type", "application/json")
          .method(method, HttpRequest.BodyPublishers.ofByteArray(call.json().write(body)));
    }
    try {
      return http.send(request.build(), MAX_ANSWER_BYTES, PATIENCE);
    } catch (HttpTimeoutException e) {
      throw CliException.refused(base + " gave no answer within " + PATIENCE.toSeconds() + " s");
    } catch (IOException e) {
      throw CliException.refused("cannot reach " + base + ": " + reason(e));
    }
  }

  private static String reason(Throwable failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof CertPathBuilderException) {
        return "no trusted CA issued its certificate; for a private CA, give its root with --ca";
      }
    }
    if (failure instanceof SSLException) {
      return "TLS failed: " + failure.getMessage();
    }
    return failure instanceof ConnectException
        ? "check the URL, and that the server runs"
        : failure.toString();
  }

  /** The body of a 200. Anything else ends the command with the server's reason. */
  JsonBody expectOk(HttpResponse<byte[]> response) {
    if (response.statusCode() == 200) {
      return JsonBody.parse(response.body(), call.json());
    }
    String reason;
    try {
      reason = JsonBody.parse(response.body(), call.json()).text("error");
    } catch (Refusal noReason) {
      reason = "check that " + base + " serves a secret store";
    }
    throw CliException.refused("the server answered " + response.statusCode() + ": " + reason);
  }
}
