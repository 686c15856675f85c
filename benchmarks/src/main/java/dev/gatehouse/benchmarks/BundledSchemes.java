package dev.gatehouse.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.gatehouse.api.Enrolment;
import dev.gatehouse.api.Identity;
import dev.gatehouse.api.Proof;
import dev.gatehouse.core.access.AccessPolicy;
import dev.gatehouse.core.access.Outcome;
import dev.gatehouse.core.login.SignedIn;
import dev.gatehouse.core.parse.ClientRequest;
import dev.gatehouse.core.parse.Peer;
import dev.gatehouse.core.parse.TlsFacts;
import dev.gatehouse.core.users.SchemeCredentials;
import dev.gatehouse.core.users.UserDirectory;
import dev.gatehouse.testkit.Call;
import dev.gatehouse.testkit.Message;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.Signature;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.TearDown;

/** The access decision under each bundled scheme, once its caches are warm. */
@SuppressWarnings("NullAway.Init")
public class BundledSchemes extends Rig {
  private static final String KEY = "a-key-of-twenty-characters";
  private static final String CLIENT =
      "client_id: "
          + StandInProvider.CLIENT_ID
          + ", client_secret: "
          + KEY
          + ", domains: example.com";

  @Param({
    "shared",
    "sharedByBasic",
    "basic",
    "personal",
    "otp",
    "totp",
    "passkey",
    "oidc",
    "github",
    "token",
    "ed25519",
    "accounts",
    "share",
    "mtls"
  })
  String scheme;

  private Path certificate;
  private ClientRequest request;
  private AccessPolicy policy;
  private @Nullable StandInProvider provider;

  @Override
  String config(Path folder) throws IOException, InterruptedException, GeneralSecurityException {
    certificate = folder.resolve("client.pem");
    String options =
        switch (scheme) {
          case "shared", "sharedByBasic" -> "password, passwords: 'plaintext:sesame', basic: true";
          case "basic" -> "basic, users: { name: me, password: 'plaintext:sesame' }";
          case "oidc" -> "oidc, issuer: '" + startProvider() + "', " + CLIENT;
          case "github" -> "github, url: '" + startProvider() + "', " + CLIENT;
          case "personal" -> "password, users: true";
          case "otp" -> "otp, debug: true";
          case "token" -> "token, tokens: { name: a, value: " + KEY + " }";
          case "ed25519" -> "ed25519, token_ttl: 1h, api_key: " + KEY;
          case "mtls" -> "mtls, ca: " + issueCertificate(folder);
          default -> scheme;
        };
    return """
        users: { alice: { email: alice@example.com, groups: staff, role: admin } }
        schemes: { one: { type: %s }%s }
        sites:
          %s://app.localhost: { respond: hello, access: one }
        """
            .formatted(
                options,
                scheme.equals("share") ? ", console: { type: accounts }" : "",
                scheme.equals("mtls") ? "https" : "http")
        + switch (scheme) {
          case "ed25519", "accounts" -> "  http://api.test: { serve: one }";
          case "share" -> "  http://api.test: { serve: console }";
          default -> "";
        };
  }

  private String startProvider() throws IOException, GeneralSecurityException {
    provider = new StandInProvider();
    return provider.url();
  }

  @TearDown
  public void stopProvider() throws IOException {
    if (provider != null) {
      provider.close();
    }
  }

  @Override
  void prepare() throws IOException, GeneralSecurityException {
    request =
        scheme.equals("mtls")
            ? request(certifiedPeer(), "app.localhost", PATH)
            : request(PEER, "app.localhost", PATH, credential());
    policy = policyOf(request);
    requireAllowed(request);
  }

  @Benchmark
  public Outcome decide() {
    return decide(policy, request);
  }

  private String credential() throws GeneralSecurityException {
    return switch (scheme) {
      case "shared" -> signIn("password", "sesame");
      case "sharedByBasic", "basic" ->
          "Authorization: Basic " + Base64.getEncoder().encodeToString("me:sesame".getBytes(UTF_8));
      case "personal" -> {
        enrolment().setPassword("open sesame");
        yield signIn("username", "alice", "password", "open sesame");
      }
      case "otp" -> {
        Map<String, Object> sent =
            post("http://app.localhost/_send_verify_code")
                .form("mail", "alice@example.com")
                .send()
                .json();
        yield signIn(
            "mail",
            "alice@example.com",
            "challenge_id",
            "" + sent.get("challenge_id"),
            "code",
            "" + sent.get("debug_code"));
      }
      case "token" -> "Authorization: Bearer " + KEY;
      case "ed25519" -> "Authorization: Bearer " + machineToken();
      case "oidc", "github" -> signInAtProvider();
      case "accounts" -> "Authorization: Bearer " + accessToken();
      case "share" -> "Cookie: " + get(shareLink()).send().cookie();
      default -> {
        // Their checks of a session ask only whether the credential is still there.
        Proof proof = new Proof(Identity.user("alice"), enrolment().add("id", "key", "{}").id());
        yield "Cookie: stargate_session_id=" + SignedIn.with(insides.cookies(), "one", proof);
      }
    };
  }

  private String signIn(String... fields) {
    return "Cookie: " + post("http://app.localhost/_login").form(fields).send().cookie();
  }

  private String signInAtProvider() {
    Message away = post("http://app.localhost/.gatehouse/schemes/one/start").form().send();
    String back = requireNonNull(provider).authorize(requireNonNull(away.header("Location")));
    return "Cookie: " + get(back).cookie(away.cookie()).send().cookie();
  }

  private String accessToken() {
    enrolment().setPassword("open sesame");
    Call login =
        post("http://api.test/api/auth/login")
            .json("{\"identifier\":\"alice\",\"password\":\"open sesame\"}");
    return data(login, "access_token");
  }

  private String shareLink() {
    Call share =
        post("http://api.test/api/shares")
            .header("Authorization", "Bearer " + accessToken())
            .json("{\"hostname\":\"app.localhost\"}");
    return data(share, "url");
  }

  /** One member of what the accounts API answers. */
  private static String data(Call call, String name) {
    Message answer = call.send();
    return "" + ((Map<?, ?>) requireNonNull(answer.json().get("data"), answer.body())).get(name);
  }

  private Enrolment enrolment() {
    UserDirectory users = insides.snapshot().users();
    return new SchemeCredentials("one", users, insides.snapshot().audit())
        .enrolmentOf(users.find("alice").orElseThrow());
  }

  private String machineToken() throws GeneralSecurityException {
    KeyPair pair = KeyPairGenerator.getInstance("Ed25519").generateKeyPair();
    String key =
        "{\"public_key\":" + numbers(Arrays.copyOfRange(pair.getPublic().getEncoded(), 12, 44));
    post("http://api.test/auth/register")
        .header("X-Api-Key", KEY)
        .json(key + ",\"label\":\"a\"}")
        .send();
    List<?> challenge =
        (List<?>)
            requireNonNull(
                post("http://api.test/auth/challenge")
                    .json(key + "}")
                    .send()
                    .json()
                    .get("challenge"));
    Signature signer = Signature.getInstance("Ed25519");
    signer.initSign(pair.getPrivate());
    for (Object each : challenge) {
      signer.update(((Number) each).byteValue());
    }
    String answer =
        key + ",\"challenge\":" + challenge + ",\"signature\":" + numbers(signer.sign()) + "}";
    return "" + post("http://api.test/auth/verify").json(answer).send().json().get("token");
  }

  private static List<Integer> numbers(byte[] bytes) {
    return IntStream.range(0, bytes.length).mapToObj(i -> bytes[i] & 0xff).toList();
  }

  /** Returns the name of its CA's file. */
  private static String issueCertificate(Path folder) throws IOException, InterruptedException {
    String issue = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 1 ";
    String both =
        issue
            + "-subj /CN=ca -keyout ca.key -out ca.pem && "
            + issue
            + "-subj /CN=device -keyout client.key -out client.pem -CA ca.pem -CAkey ca.key"
            + " -addext basicConstraints=CA:false -addext extendedKeyUsage=clientAuth";
    require(
        new ProcessBuilder("sh", "-c", both).directory(folder.toFile()).start().waitFor() == 0,
        "openssl to work");
    return "ca.pem";
  }

  private Peer certifiedPeer() throws IOException, GeneralSecurityException {
    try (InputStream pem = Files.newInputStream(certificate)) {
      X509Certificate own =
          (X509Certificate) CertificateFactory.getInstance("X.509").generateCertificate(pem);
      return new Peer(PEER.address(), 443, new TlsFacts("app.localhost", true, List.of(own)));
    }
  }
}
