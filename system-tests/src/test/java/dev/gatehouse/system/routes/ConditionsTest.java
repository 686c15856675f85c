package dev.gatehouse.system.routes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gatehouse.testkit.Call;
import dev.gatehouse.testkit.Message;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/**
 * {@code hosts}, {@code headers}, {@code not} and {@code ignore_case}, and options that go with
 * them.
 */
class ConditionsTest extends RouteFixture {
  @Test
  void anExceptionHoldsOnlyIfEveryReadingOfThePathIsExcepted() {
    serve(
        """
        proxy: '${APP}'
        access:
          - { not: { paths: [/health, /public/**] }, allow: hooks }
          - { allow: public }
        """);

    assertThat(List.of("/health", "/public/", "/public/a%2Fb"))
        .allMatch(path -> get(path).status() == 200);
    assertThat(
            List.of(
                "/public",
                "/HEALTH",
                "/health/",
                "/PUBLIC/a",
                "/public/../admin",
                "/public/%2e%2e/admin",
                "/public/..%2Fadmin",
                "/public/..;/admin",
                "/public/..\\admin",
                "/admin/../public/a",
                "//public/a"))
        .allMatch(path -> get(path).status() == 401);
    assertThat(gate.app().received()).hasSize(3);
  }

  @Test
  void whatAnOpenRuleExceptsIsExceptedInEverySpelling() {
    serve(
        """
        proxy: '${APP}'
        access:
          - { not: { paths: /admin }, allow: public }
        """);

    assertThat(
            List.of(
                "/admin",
                "/ADMIN",
                "/admin/",
                "/Admin/",
                "//admin",
                "/x/../admin",
                "/admin;a",
                "/admin%20",
                "/%61dmin"))
        .allMatch(path -> get(path).status() == 403);
    assertThat(get("/administrator").status()).isEqualTo(200);
  }

  @Test
  void ignoringCaseWidensPatternsAndPrefixesButNoOtherSpelling() {
    serve(
        """
        proxy: '${APP}'
        ignore_case: true
        routes: [{ paths: /open/*, strip_prefix: /open }]
        access:
          - { paths: /open/secret, deny: true }
          - { paths: [/open/*, '^/re$'], allow: public }
        """);

    assertThat(appGets("/OPEN/Page")).isEqualTo("/Page");
    assertThat(List.of("/Open/SECRET/", "/OPEN/../x", "/RE"))
        .allMatch(path -> get(path).status() == 403);
  }

  @Test
  void anUnknownAddressIsOnNeitherSideOfAnException() {
    gate.start(
        "trusted_proxies: 127.0.0.1\n"
            + config(
                """
                proxy: '${APP}'
                access:
                  - { paths: /a, not: { from: 203.0.113.0/24 }, allow: public }
                  - { paths: /b, not: { from: 10.0.0.0/8 }, allow: hooks }
                  - { paths: /c, not: { not: { from: 203.0.113.0/24 } }, deny: true }
                  - { allow: public }
                """));

    for (String path : List.of("/a", "/b", "/c")) {
      assertThat(get(path).header("X-Forwarded-For", "10.0.0.1").status()).as(path).isEqualTo(200);
      assertThat(get(path).header("X-Forwarded-For", "junk").status()).as(path).isEqualTo(403);
    }
  }

  @Test
  void hostsAndHeadersPickRulesAndRoutes() {
    gate.start(
        """
        sites:
          "http://*.app.test":
            respond: rest
            routes: [{ headers: { X-Env: [dev, 'stage-*'], X-Flag: '*' }, respond: flagged }]
            access:
              - { hosts: admin.app.test, deny: true }
              - { allow: public }
        """);

    assertThat(gate.get("http://ADMIN.app.test.:80/").status()).isEqualTo(403);
    assertThat(gate.get("http://a.app.test/").header("x-env", "dev").send().body())
        .isEqualTo("rest");
    assertThat(
            gate.get("http://a.app.test/")
                .header("X-Env", "prod")
                .header("X-Env", "stage-2")
                .header("X-Flag", "")
                .send()
                .body())
        .isEqualTo("flagged");
  }

  @Test
  void anotherProxyMustSendEachPartThatAConditionTests() {
    gate.start(
        """
        trusted_proxies: 127.0.0.1
        services:
          checker:
            type: forward-auth
            allow: [{ not: [{ hosts: admin.test }, { paths: /admin/* }, { methods: POST }], allow: public }]
        sites: { http://auth.test: { serve: checker } }
        """);
    Map<String, String> parts =
        Map.of("X-Forwarded-Host", "app.test", "X-Forwarded-Uri", "/", "X-Forwarded-Method", "GET");

    for (String leftOut :
        List.of("nothing", "X-Forwarded-Host", "X-Forwarded-Uri", "X-Forwarded-Method")) {
      Call call = gate.get("http://auth.test/_auth").header("X-Forwarded-For", "10.0.0.1");
      parts.keySet().stream()
          .filter(name -> !name.equals(leftOut))
          .forEach(name -> call.header(name, parts.get(name)));
      assertThat(call.status()).as(leftOut).isEqualTo(leftOut.equals("nothing") ? 200 : 403);
    }
  }

  @Test
  void aConditionThatSaysNothingIsAMistake() {
    Map.of(
            "not: {}", "give `paths`",
            "not: []", "`not` takes",
            "not: { not: { not: { not: { not: { paths: /a } } } } }", "up to 4 deep",
            "headers: {}", "name a header",
            "headers: { X-Env: [] }", "its value",
            "hosts: 'a.test:8080'", "no scheme or port",
            "hosts: '^('", "RE2")
        .forEach(
            (condition, message) ->
                assertThatThrownBy(
                        () ->
                            checked(
                                "respond: ok\naccess: [{ " + condition + ", allow: public }]",
                                Map.of(),
                                snapshot -> snapshot))
                    .as(condition)
                    .hasMessageContaining(message));
  }

  @Test
  void visitorsValuesStayTextInTemplatesAndPathsInRedirects() {
    serve(
        """
        access: public
        routes:
          - { paths: /who, respond: { template: "You are {header.X-Name}" } }
          - { paths: /go/*, redirect: { match: '^/go/(.+)', to: '/{1}' } }
        """);

    Message who = get("/who").header("X-Name", "<script>").send();
    assertThat(who.body()).isEqualTo("You are <script>");
    assertThat(who.header("Content-Type")).startsWith("text/plain");
    assertThat(who.header("X-Content-Type-Options")).isEqualTo("nosniff");
    assertThat(get("/go//other.test").send().header("Location")).isEqualTo("/other.test");
    assertThat(get("/go/").status()).isEqualTo(404);
  }

  @Test
  void anAddedExtensionOpensNoFileThatItsOwnRuleCloses() throws IOException {
    write("site/about.html", "about");
    write("site/secret.html", "secret");
    serve(
        """
        files: { root: site, extensions: html }
        access: [{ paths: /secret.html, deny: true }, { allow: public }]
        """);

    assertThat(get("/about").send().body()).isEqualTo("about");
    assertThat(get("/secret").status()).isEqualTo(403);
  }

  @Test
  void anotherSpellingOfAHeadersNameNeitherDodgesNorMeetsACondition() {
    serve(
        """
        proxy: '${APP}'
        routes: [{ paths: /routed, headers: { X-App-Mode: debug }, respond: debugging }]
        access:
          - { paths: /denied, headers: { X-App-Mode: debug }, deny: true }
          - { paths: /excepted, not: { headers: { X-App-Mode: debug } }, allow: public }
          - { paths: /opened, headers: { X-App-Mode: debug }, allow: public }
          - { paths: [/denied, /routed, /other], allow: public }
        """);

    for (String name : List.of("X_App_Mode", "x-app_mode", "X.App~Mode")) {
      assertThat(List.of("/denied", "/excepted", "/opened", "/routed"))
          .as(name)
          .allMatch(path -> get(path).header(name, "debug").status() == 400);
    }
    Message both = get("/opened").header("X-App-Mode", "debug").header("X_App_Mode", "x").send();
    assertThat(both.status()).isEqualTo(400);
    assertThat(both.body()).contains("X-App-Mode");
    assertThat(gate.app().received()).isEmpty();

    assertThat(
            List.of(
                get("/opened").header("x-app-mode", "debug").header("X_App_Mode", "debug"),
                get("/denied").header("X_App_Mode", "plain"),
                get("/denied").header("X_App_Modes", "debug"),
                get("/other").header("X_App_Mode", "debug")))
        .allMatch(call -> call.status() == 200);
  }
}
