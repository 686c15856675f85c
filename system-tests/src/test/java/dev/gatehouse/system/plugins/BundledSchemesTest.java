package dev.gatehouse.system.plugins;

import dev.gatehouse.testkit.Call;
import dev.gatehouse.testkit.SchemeContract;
import dev.gatehouse.testkit.TestApp;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.Optional;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Nested;

/** The bundled schemes keep the contract that third parties inherit. */
class BundledSchemesTest {
  /** Stands for an outside service that is down: it hangs up on everyone. */
  @AutoClose private static ServerSocket down;

  @BeforeAll
  static void hangUpOnEveryone() throws IOException {
    down = new ServerSocket(0, 1024, InetAddress.getLoopbackAddress());
    new Thread(
            () -> {
              try {
                while (true) {
                  down.accept().close();
                }
              } catch (IOException closed) {
                // The tests are over.
              }
            })
        .start();
  }

  private static String downAddress() {
    return "127.0.0.1:" + down.getLocalPort();
  }

  abstract static class WithUser extends SchemeContract {
    @Override
    protected String otherConfig() {
      return "users: { alice: { email: alice@example.com, password: 'plaintext:alice-secret' } }";
    }
  }

  @Nested
  class Basic extends SchemeContract {
    @Override
    protected String options() {
      return "{ type: basic, users: { name: ann, password: 'plaintext:secret' } }";
    }

    @Override
    protected Optional<Call> admitted() {
      return Optional.of(gate.get(APP).header("Authorization", "Basic YW5uOnNlY3JldA=="));
    }
  }

  @Nested
  class Ed25519 extends SchemeContract {
    @Override
    protected String options() {
      return "{ type: ed25519, api_key: the-admin-key }";
    }
  }

  @Nested
  class GitHub extends SchemeContract {
    @Override
    protected String options() {
      return "{ type: github, url: 'http://%s', client_id: a, client_secret: b, groups: c }"
          .formatted(downAddress());
    }
  }

  @Nested
  class Knock extends SchemeContract {
    @Override
    protected String options() {
      return "{ type: knock, api_keys: { key: a-long-enough-key }, always_allowed_ips: 127.0.0.2 }";
    }

    @Override
    protected Optional<Call> admitted() {
      return Optional.of(gate.get(APP).from("127.0.0.2"));
    }
  }

  @Nested
  class Mtls extends SchemeContract {
    @BeforeEach
    void makeCa() throws IOException {
      gate.start("sites: { app.test: { respond: hi, access: public, tls: internal } }");
      gate.rootPem();
    }

    @Override
    protected String options() {
      return "{ type: mtls, ca: root.pem }";
    }
  }

  @Nested
  class Oidc extends SchemeContract {
    @Override
    protected String options() {
      return "{ type: oidc, issuer: 'http://%s', client_id: a, groups: b }"
          .formatted(downAddress());
    }
  }

  @Nested
  class Otp extends WithUser {
    @Override
    protected String options() {
      return "{ type: otp, smtp: 'smtp://%s', from: gate@example.com }".formatted(downAddress());
    }
  }

  @Nested
  class Passkey extends WithUser {
    @Override
    protected String options() {
      return "{ type: passkey }";
    }
  }

  @Nested
  class Password extends SchemeContract {
    @Override
    protected String options() {
      return "{ type: password, passwords: 'plaintext:open sesame', basic: true }";
    }

    @Override
    protected Optional<Call> admitted() {
      return Optional.of(gate.get(APP).header("Stargate-Password", "open sesame"));
    }
  }

  @Nested
  class Remote extends SchemeContract {
    private TestApp service;

    @BeforeEach
    void startService() throws IOException {
      service = new TestApp();
      service.script(
          (head, wire) ->
              wire.send(
                  "Bearer right".equals(head.header("Authorization"))
                      ? TestApp.ok("")
                      : "HTTP/1.1 401 Unauthorized\r\nContent-Length: 0\r\n\r\n"));
    }

    @AfterEach
    void stopService() throws IOException {
      service.close();
    }

    @Override
    protected String options() {
      return "{ type: remote, url: '%s/check' }".formatted(service.url());
    }

    @Override
    protected Optional<Call> admitted() {
      return Optional.of(gate.get(APP).header("Authorization", "Bearer right"));
    }
  }

  @Nested
  class Token extends SchemeContract {
    @Override
    protected String options() {
      return "{ type: token, tokens: [{ name: a, value: one, header: X-Key }, { name: b, value: two, query: key }] }";
    }

    @Override
    protected Optional<Call> admitted() {
      return Optional.of(gate.get(APP).header("X-Key", "one"));
    }
  }

  @Nested
  class Totp extends WithUser {
    @Override
    protected String options() {
      return "{ type: totp }";
    }
  }
}
