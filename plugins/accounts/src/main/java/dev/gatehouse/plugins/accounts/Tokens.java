package dev.gatehouse.plugins.accounts;

import static dev.gatehouse.plugins.accounts.Reply.object;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.gatehouse.api.Authorization;
import dev.gatehouse.api.JsonBody;
import dev.gatehouse.api.PluginContext;
import dev.gatehouse.api.Refusal;
import dev.gatehouse.api.Secrets;
import java.time.Instant;
import java.util.Base64;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Writes and reads one scheme's HS256 JWTs. Nothing of a token is parsed until its signature is
 * found right.
 */
final class Tokens {
  private static final String HEADER =
      base64("{\"alg\":\"HS256\",\"typ\":\"JWT\"}".getBytes(UTF_8)) + ".";

  /** Each has an audience of its own, so that neither passes for the other. */
  enum Kind {
    ACCESS,
    REFRESH
  }

  /**
   * What a token says.
   *
   * @param login shared by all the tokens that came of one login
   * @param userVersion see {@link ApiLogins#versionOf}
   */
  record Claims(String id, String login, long userId, String userVersion, Instant expiresAt) {}

  private final AccountsSettings settings;
  private final PluginContext context;
  private volatile byte @Nullable [] key;

  Tokens(AccountsSettings settings, PluginContext context) {
    this.settings = settings;
    this.context = context;
  }

  void start() {
    key =
        settings
            .jwtSecret()
            .map(secret -> secret.getBytes(UTF_8))
            .orElseGet(() -> context.key("tokens"));
  }

  /** The token in an {@code Authorization} header. */
  static Optional<String> in(@Nullable String header) {
    return Optional.ofNullable(Authorization.bearer(header));
  }

  String write(Kind kind, Claims claims, Instant issuedAt) {
    Object payload =
        object(
            "sub", Long.toString(claims.userId()),
            "jti", claims.id(),
            "iat", issuedAt.getEpochSecond(),
            "exp", claims.expiresAt().getEpochSecond(),
            "aud", audience(kind),
            "sid", claims.login(),
            "ver", claims.userVersion());
    String signed = HEADER + base64(context.json().write(payload));
    return signed + "." + signature(signed);
  }

  boolean isOurs(String token) {
    int dot = token.lastIndexOf('.');
    return token.startsWith(HEADER)
        && dot > HEADER.length()
        && Secrets.same(token.substring(dot + 1), signature(token.substring(0, dot)));
  }

  /** Empty unless it is ours, of this kind and not expired. */
  Optional<Claims> read(Kind kind, String token) {
    if (!isOurs(token)) {
      return Optional.empty();
    }
    try {
      byte[] payload =
          Base64.getUrlDecoder().decode(token.substring(HEADER.length(), token.lastIndexOf('.')));
      JsonBody said = JsonBody.parse(payload, context.json());
      Claims claims =
          new Claims(
              said.text("jti"),
              said.text("sid"),
              Long.parseLong(said.text("sub")),
              said.text("ver"),
              Instant.ofEpochSecond(said.integer("exp")));
      return said.text("aud").equals(audience(kind))
              && context.clock().instant().isBefore(claims.expiresAt())
          ? Optional.of(claims)
          : Optional.empty();
    } catch (IllegalArgumentException | Refusal madeByAnotherUserOfTheSecret) {
      return Optional.empty();
    }
  }

  private String audience(Kind kind) {
    return "gatehouse/accounts/" + context.name() + (kind == Kind.ACCESS ? "/access" : "/refresh");
  }

  private String signature(String signed) {
    return base64(Secrets.hmac(requireNonNull(key), signed));
  }

  private static String base64(byte[] bytes) {
    return Base64.getUrlEncoder().withoutPadding().encodeToString(bytes);
  }
}
