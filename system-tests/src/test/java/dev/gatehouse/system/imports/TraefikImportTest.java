package dev.gatehouse.system.imports;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gatehouse.plugins.importer.TraefikImport;
import dev.gatehouse.plugins.importer.UnreadableFile;
import dev.gatehouse.testkit.Message;
import dev.gatehouse.testkit.TestGatehouse;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The expected answers come from Traefik's documentation. No Traefik runs here. */
class TraefikImportTest {
  @RegisterExtension final TestGatehouse gate = new TestGatehouse();
  private Backends backends;

  @BeforeEach
  void startBackends() throws IOException {
    backends = new Backends();
  }

  @AfterEach
  void stopBackends() throws IOException {
    backends.close();
  }

  private Imported serve(String routers, String middlewares) {
    String file =
        "http:\n  routers:\n"
            + routers.indent(4)
            + "  middlewares:\n"
            + middlewares.indent(4)
            + """
              services:
                app: { loadBalancer: { servers: [{ url: "http://@APP" }] } }
                other: { loadBalancer: { servers: [{ url: "http://@OTHER/" }] } }
            """;
    for (Map.Entry<String, String> backend : backends.variables().entrySet()) {
      file = file.replace("@" + backend.getKey(), backend.getValue());
    }
    Imported imported = Imported.traefik(file);
    gate.start(imported.yaml());
    return imported;
  }

  /** One router for each middleware, on the host of that name. */
  private Imported serveEach(String middlewares) {
    return serve(
        String.join(
            "\n",
            middlewares
                .lines()
                .filter(line -> line.matches("\\w+:.*"))
                .map(
                    line ->
                        "%1$s: { rule: 'Host(`%1$s.test`)', service: app, middlewares: [%1$s] }"
                            .formatted(line.split(":", 2)[0]))
                .toList()),
        middlewares);
  }

  private Message ask(String request) throws IOException {
    return new Asked(request).send(gate.port(), gate::httpsPort, gate::trust);
  }

  /** The status, then where it leads or who got what. */
  private String outcome(String request) throws IOException {
    Message response = ask(request);
    List<Backends.Seen> seen = backends.take();
    if (response.header("Location") != null) {
      return response.status() + " " + response.header("Location");
    }
    Backends.Seen last = seen.isEmpty() ? null : seen.get(seen.size() - 1);
    return response.status()
        + (last == null ? "" : " " + last.backend() + " " + last.request().target());
  }

  private void expect(String table) throws IOException {
    for (String row : table.lines().toList()) {
      assertThat(outcome(row.split(" +=> ", 2)[0])).as(row).isEqualTo(row.split(" => ", 2)[1]);
    }
  }

  @Test
  void rulesAndPriorities() throws IOException {
    Imported imported =
        serve(
            """
            main: { rule: "Host(`app.test`) || Host(`alias.test`)", service: app, priority: 2 }
            api: { rule: "Host(`app.test`) && (PathPrefix(`/api`) || Path(`/exact`)) && !PathPrefix(`/api/own/`)", service: other }
            low: { rule: "Host(`app.test`) && PathPrefix(`/a/long/rule/with/a/low/priority`)", service: other, priority: 1 }
            posts: { rule: 'Host("app.test") && Method(`POST`) && Header(`X-A`, `1*`)', service: other }
            old: { rule: "Host(`old.test`, `older.test`) && Path(`/u/{id:[0-9]+}`)", service: app }
            wild: { rule: 'HostRegexp(`^[a-c]+\\.wild\\.test$`)', service: app }
            wild2: { rule: "HostRegexp(`{name:x[0-9]}.wild.test`)", service: other }
            named: { rule: "Host(`a.wild.test`) && PathPrefix(`/only/this/part/is/elsewhere`)", service: other }
            hostless: { rule: "Path(`/ping`)", service: other }
            """,
            "");

    assertThat(imported.closed()).isEmpty();
    expect(
        """
        GET /                                  => 200 APP /
        GET http://alias.test/api              => 200 APP /api
        GET /apix                              => 200 OTHER /apix
        GET /API                               => 200 APP /API
        GET /exact                             => 200 OTHER /exact
        GET /exact/                            => 200 APP /exact/
        GET /api/own                           => 200 OTHER /api/own
        GET /api/own/x                         => 200 APP /api/own/x
        GET /a/long/rule/with/a/low/priority   => 200 APP /a/long/rule/with/a/low/priority
        POST / | X-A: 1*                       => 200 OTHER /
        POST / | X-A: 12                       => 200 APP /
        GET http://older.test/u/7              => 200 APP /u/7
        GET http://old.test/u/x                => 404
        GET http://abc.wild.test/              => 200 APP /
        GET http://a.wild.test/                => 200 APP /
        GET http://x1.wild.test/               => 200 OTHER /
        GET http://z.wild.test/                => 404
        GET /ping                              => 200 OTHER /ping
        GET http://anything.test/ping          => 200 OTHER /ping
        """);
  }

  @Test
  void pathsAndRedirects() throws IOException {
    Imported imported =
        serveEach(
            """
            strip: { stripPrefix: { prefixes: [/one, /two/] } }
            add: { addPrefix: { prefix: /v1 } }
            both: { chain: { middlewares: [strip, add@file] } }
            swap: { replacePathRegex: { regex: '^/a/(.*)', replacement: '/b/$1' } }
            secure: { redirectScheme: { scheme: https, port: 8443, permanent: true } }
            www: { redirectRegex: { regex: '^https?://www\\.(.+)', replacement: 'https://${1}' } }
            dav: { redirectRegex: { regex: 'http://(.*)/.well-known/(?:card|cal)dav', replacement: 'http://${1}/remote.php/dav' } }
            blog: { redirectRegex: { regex: '^http://blog.test/p/(.*)', replacement: 'http://news.test/${1}' } }
            elsewhere: { redirectRegex: { regex: '^http://other.test/(.*)', replacement: 'http://news.test/' } }
            """);

    assertThat(imported.closed()).isEmpty();
    expect(
        """
        GET http://strip.test/one/a?x=1             => 200 APP /a?x=1
        GET http://strip.test/two/a                 => 200 APP /a
        GET http://strip.test/three                 => 200 APP /three
        GET http://add.test/a?x=1                   => 200 APP /v1/a?x=1
        GET http://both.test/one/a                  => 200 APP /v1/a
        GET http://swap.test/a/x                    => 200 APP /b/x
        GET http://secure.test/a?x=1                => 301 https://secure.test:8443/a?x=1
        POST http://secure.test/a                   => 308 https://secure.test:8443/a
        GET http://www.test/a?x=1                   => 302 https://test/a?x=1
        GET http://dav.test/.well-known/caldav      => 302 http://dav.test/remote.php/dav
        GET http://dav.test/x/.well-known/caldav/?y => 302 http://dav.test/x/remote.php/dav/?y
        GET http://dav.test/other                   => 200 APP /other
        POST http://blog.test/p/7?x=1               => 307 http://news.test/7?x=1
        GET http://elsewhere.test/a                 => 200 APP /a
        """);
  }

  @Test
  void guardsAndLimits() throws IOException {
    Imported imported =
        serveEach(
            """
            basic: { basicAuth: { users: ['alice:$apr1$AD1N0rFJ$xN5epHH5rQcGMnlu9kgJZ.'], headerField: X-Who } }
            sso: { forwardAuth: { address: 'http://@AUTH/verify', authResponseHeaders: [X-Role] } }
            lan: { ipAllowList: { sourceRange: [127.0.0.2/31] } }
            plain: { basicAuth: { users: 'alice:{SHA}tiY7sUhYKUwI5L3866kDY+ENcrQ=' } }
            all: { chain: { middlewares: [lan, plain, sso] } }
            slow: { rateLimit: { average: 2, period: 1m, burst: 2 } }
            small: { buffering: { maxRequestBodyBytes: 3 } }
            """);

    assertThat(imported.closed()).isEmpty();
    expect(
        """
        GET http://basic.test/                                              => 401
        GET http://basic.test/ | auth: alice:wonderland                     => 200 APP /
        GET http://sso.test/                                                => 302 http://auth.test/login
        GET http://sso.test/ | Cookie: session=good                         => 200 APP /
        GET http://lan.test/ | X-Forwarded-For: 127.0.0.2                   => 403
        GET http://lan.test/ | from: 127.0.0.2                              => 200 APP /
        GET http://all.test/ | auth: alice:wonderland | Cookie: session=good => 403
        GET http://all.test/ | from: 127.0.0.2 | Cookie: session=good       => 401 AUTH /verify
        GET http://all.test/ | from: 127.0.0.2 | auth: alice:wonderland     => 302 http://auth.test/login
        GET http://slow.test/                                               => 200 APP /
        GET http://slow.test/                                               => 200 APP /
        GET http://slow.test/                                               => 429
        POST http://small.test/ | body: abc                                 => 200 APP /
        POST http://small.test/ | body: abcd                                => 413
        """);
    gate.clock().advance(Duration.ofSeconds(31));
    expect("GET http://slow.test/ => 200 APP /");
    ask("GET http://all.test/ | from: 127.0.0.2 | auth: alice:wonderland | Cookie: session=good ");
    assertThat(backends.take().get(1).request().fields()).contains("X-Role: admin");
    ask("GET http://basic.test/ | auth: alice:wonderland | X-Who: mallory");
    assertThat(backends.take().get(0).request().headers("X-Who")).containsExactly("alice");
  }

  @Test
  void headersAndCompression() throws IOException {
    serveEach(
        """
        edits:
          headers:
            customRequestHeaders: { X-Set: '{host}', X-Drop: '' }
            customResponseHeaders: { X-Debug-Id: '' }
            frameDeny: true
            stsSeconds: 60
            accessControlAllowOriginList: [https://friend.test]
            accessControlAllowMethods: [GET, PUT]
        packed: { compress: {} }
        """);

    Message answer = ask("GET http://edits.test/ | X-Drop: 1 | Origin: https://friend.test");
    assertThat(backends.take().get(0).request().fields())
        .contains("X-Set: {host}")
        .noneMatch(field -> field.startsWith("X-Drop"));
    assertThat(answer.fields())
        .contains("X-Frame-Options: DENY", "Access-Control-Allow-Origin: https://friend.test")
        .noneMatch(field -> field.matches("(X-Debug|Strict).*"));
    assertThat(
            ask("OPTIONS http://edits.test/ | Origin: https://foe.test | Access-Control-Request-Method: PUT")
                .fields())
        .contains("Access-Control-Allow-Methods: GET,PUT")
        .noneMatch(field -> field.contains("Allow-Origin"));
    assertThat(backends.take()).isEmpty();
    assertThat(
            ask("GET http://packed.test/large | Accept-Encoding: gzip").header("Content-Encoding"))
        .isEqualTo("gzip");
  }

  @Test
  void whatIsNotUnderstoodClosesItsRouterAndNeverFallsToAnother() throws IOException {
    Imported imported =
        serve(
            """
            main: { rule: "Host(`app.test`)", service: app }
            a: { rule: "Host(`app.test`) && PathPrefix(`/a`)", service: app, middlewares: [missing@docker] }
            b: { rule: "Host(`app.test`) && PathPrefix(`/b`) && !Query(`x`, `1`)", service: app }
            c: { rule: "Host(`app.test`) && PathPrefix(`/c`)", service: api@internal }
            d: { rule: "Host(`app.test`) && PathPrefix(`/d`)", service: app, middlewares: [digest] }
            e: { rule: "Host(`app.test`) && PathPrefix(`/e`)", service: app, middlewares: [deep] }
            f: { rule: "Host(`app.test`) && PathPrefix(`/f`)", service: app, middlewares: [strip, sso] }
            g: { rule: "Host(`app.test`) && PathPrefix(`/g`)", service: app, middleware: [sso] }
            private: { rule: "Host(`private.test`)", service: app, entryPoints: [lan] }
            whole: { rule: "Host(`broken.test`)", service: app }
            broken: { rule: "Host(`broken.test`) && PathPrefix(/admin)", service: app, middlewares: [sso] }
            """,
            """
            digest: { digestAuth: { users: ['a:b:c'] } }
            deep: { ipAllowList: { sourceRange: [127.0.0.1], ipStrategy: { depth: 2 } } }
            strip: { stripPrefix: { prefixes: [/f] } }
            sso: { forwardAuth: { address: 'http://@AUTH/verify' } }
            """);

    for (String target :
        List.of(
            "/a",
            "/b",
            "/c",
            "/d",
            "/e",
            "/f",
            "/g",
            "http://private.test/",
            "http://broken.test/")) {
      assertThat(outcome("GET " + target + " | Cookie: session=good")).as(target).isEqualTo("403");
    }
    expect("GET /h => 200 APP /h");
    assertThat(imported.notes().toString()).contains("no entry point is defined here");
    assertThat(imported.closed())
        .hasSize(9)
        .contains("traefik.yml:4: closed: missing@docker is not defined in what was read");
  }

  @Test
  void composeLabelsAsListsAndMapsWithVariablesAndEntryPoints() {
    Imported imported =
        Imported.traefik(
            """
            x-common: &common
              traefik.enable: true
            services:
              proxy:
                command: >-
                  --providers.docker.exposedByDefault=false --entrypoints.web.address :80
                  --entrypoints.web.http.redirections.entrypoint.to=tls
                  --entrypoints.tls.address=:443 --entrypoints.tls.http.tls
                  --entrypoints.lan.address=:8080
                ports: ["443:443", "127.0.0.1:8080:8080"]
              wiki:
                expose: [3000]
                labels:
                  <<: *common
                  traefik.http.routers.wiki.rule: Host(`wiki.${DOMAIN:-example.com}`)
                  traefik.http.routers.wiki.middlewares: team@docker
              shop:
                container_name: store
                labels:
                  - traefik.enable=true
                  - traefik.http.routers.shop.rule=Host(`$SHOP`)
                  - traefik.http.routers.shop.entryPoints=tls
                  - "traefik.http.middlewares.team.basicauth.users=al:$$apr1$$AD1N0rFJ$$xN5epHH5rQcGMnlu9kgJZ."
              hidden:
                labels: ["traefik.http.routers.hidden.rule=Host(`hidden.test`)"]
            """);

    assertThat(imported.yaml())
        .isEqualTo(
            """
            schemes:
              team:
                type: basic
                users:
                  - { name: al, password: "$apr1$AD1N0rFJ$xN5epHH5rQcGMnlu9kgJZ." }

            sites:
              "wiki.${DOMAIN:-example.com}":
                proxy: http://wiki:3000
                access: team

              "http://wiki.${DOMAIN:-example.com}:8080":
                proxy: http://wiki:3000
                access:
                  # traefik.yml:15: closed: the entry point lan listens on one address only; set `listen` to match
                  - { deny: true }

              "${SHOP}":
                proxy: "http://store:${SHOP_PORT:?the port that shop listens on}"
                access: public
            """);
  }

  @Test
  void aMalformedFileIsRefusedWithItsLine() {
    Map.of(
            "http:\n\trouters: {}\n", "traefik.yml:2: not valid YAML",
            "http:\n  routers: {}\n  routers: {}\n",
                "traefik.yml:3: the key routers is given twice",
            "http:\n  a: '{{ env \"A\" }}'\n", "traefik.yml:2: templates",
            "services:\n  a:\n    labels: ['traefik.a=${B:+c}']\n",
                "traefik.yml:3: a variable is malformed",
            "a: &a [*a]\n", "nests too deeply",
            "- a\n", "expected one YAML document")
        .forEach(
            (text, message) ->
                assertThatThrownBy(() -> Imported.traefik(text))
                    .isInstanceOf(UnreadableFile.class)
                    .hasMessageContaining(message));
  }

  @Test
  void aStaticFileThatWasNotGivenMayHoldAGuard() {
    String compose =
        """
        services:
          proxy: { image: 'traefik:v3', %s }
          app:
            expose: [80]
            labels: [traefik.enable=true, 'traefik.http.routers.app.rule=Host(`app.test`)']
        """;
    String flags = "command: --entrypoints.web.address=:80";
    for (String start :
        List.of(
            "volumes: ['./conf:/etc/traefik']",
            flags + " --configFile=/t.yml",
            flags + ", volumes: ['./t.yml:/traefik.yml:ro']")) {
      Imported alone = Imported.traefik(compose.formatted(start));
      Map<String, String> both =
          Map.of(
              "compose.yml",
              compose.formatted(start),
              "t.yml",
              "entryPoints: { web: { address: ':80' } }");

      assertThat(alone.closed()).singleElement().asString().contains("static file");
      assertThat(alone.yaml()).doesNotContain("public");
      assertThat(Imported.by(Map.of(), config -> TraefikImport.translate(config, both)).closed())
          .isEmpty();
    }
    assertThat(Imported.traefik(compose.formatted(flags)).closed()).isEmpty();
  }

  @Test
  void aRouterWhoseTlsDoesNotFitItsPortIsClosedWithTheCure() {
    String both =
        """
        entryPoints: { web: { address: ':80' }, websecure: { address: ':443' } }
        http:
          routers:
            a: { rule: 'Host(`a.test`)', service: app, entryPoints: [websecure] }
            b: { rule: 'Host(`b.test`)', service: app, entryPoints: [web], tls: {} }
            c: { rule: 'Host(`c.test`)', service: app, entryPoints: [web] }
          services:
            app: { loadBalancer: { servers: [{ url: 'http://127.0.0.1:3000' }] } }
        """;

    assertThat(Imported.traefik(both).closed())
        .satisfiesExactly(
            a -> assertThat(a).contains("plain HTTP on port 443; set its `tls`"),
            b -> assertThat(b).contains("TLS on port 80; give it an entry point for HTTPS"));
  }
}
