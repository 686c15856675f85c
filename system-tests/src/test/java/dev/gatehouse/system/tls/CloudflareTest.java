package dev.gatehouse.system.tls;

import static com.github.tomakehurst.wiremock.client.WireMock.any;
import static com.github.tomakehurst.wiremock.client.WireMock.anyUrl;
import static com.github.tomakehurst.wiremock.client.WireMock.delete;
import static com.github.tomakehurst.wiremock.client.WireMock.deleteRequestedFor;
import static com.github.tomakehurst.wiremock.client.WireMock.equalTo;
import static com.github.tomakehurst.wiremock.client.WireMock.equalToJson;
import static com.github.tomakehurst.wiremock.client.WireMock.get;
import static com.github.tomakehurst.wiremock.client.WireMock.jsonResponse;
import static com.github.tomakehurst.wiremock.client.WireMock.okJson;
import static com.github.tomakehurst.wiremock.client.WireMock.post;
import static com.github.tomakehurst.wiremock.client.WireMock.urlPathEqualTo;
import static org.assertj.core.api.Assertions.assertThat;

import com.github.tomakehurst.wiremock.WireMockServer;
import com.github.tomakehurst.wiremock.client.MappingBuilder;
import com.github.tomakehurst.wiremock.common.Json;
import com.github.tomakehurst.wiremock.core.WireMockConfiguration;
import com.github.tomakehurst.wiremock.http.Request;
import com.github.tomakehurst.wiremock.http.RequestMethod;
import dev.gatehouse.testkit.TestGatehouse;
import java.io.IOException;
import java.security.cert.X509Certificate;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * Against a double of the API at developers.cloudflare.com/api: list zones, and create, list and
 * delete DNS records. What it is given goes into the DNS server that the CA asks.
 */
class CloudflareTest {
  private static final String ZONE = "023e105f4ecef8ad9ca31a8372d0c353";
  private static final String RECORDS = "/client/v4/zones/" + ZONE + "/dns_records";
  private static final String NAME = "_acme-challenge.apps.corp.test";
  private static final String CONFIG =
      """
      tls: { acme: '${CA}', acme_ca: pebble-root.pem }
      sites:
        '*.apps.corp.test':
          respond: hi
          access: public
          tls:
            dns: { type: cloudflare, token: %s, api_url: '${API}', resolvers: '${DNS}' }
      """;

  @RegisterExtension final TestGatehouse gate = new TestGatehouse();
  @AutoClose private Pebble pebble;

  @AutoClose("stop")
  private final WireMockServer api =
      new WireMockServer(WireMockConfiguration.options().bindAddress("127.0.0.1").dynamicPort());

  private Visitor visitor;

  @BeforeEach
  void startApiAndCa() throws Exception {
    api.start();
    gate.variable("API", "http://127.0.0.1:" + api.port() + "/client/v4");
    api.stubFor(
        any(anyUrl())
            .atPriority(9)
            .willReturn(
                jsonResponse(
                    """
                    {"success": false, "result": null, "messages": [],
                     "errors": [{"code": 9109, "message": "Invalid access token"}]}""",
                    403)));
    answer(get(urlPathEqualTo("/client/v4/zones")), "[]");
    answer(
        get("/client/v4/zones?name=corp.test"),
        """
        [{"id": "left", "name": "corp.test", "status": "moved"},
         {"id": "%s", "name": "corp.test", "status": "active"}]"""
            .formatted(ZONE));
    answer(
        post(RECORDS)
            .withHeader("Content-Type", equalTo("application/json"))
            .withRequestBody(
                equalToJson(
                    """
                    {"type": "TXT", "name": "%s", "ttl": 60, "content": "${json-unit.any-string}"}"""
                        .formatted(NAME))),
        "{\"id\": \"ours\"}");
    answer(delete(RECORDS + "/ours"), "{\"id\": \"ours\"}");
    listRecords("");
    api.addMockServiceRequestListener(
        (request, response) -> publish(request, response.getStatus()));
    pebble = new Pebble(gate);
    pebble.startMockDns();
    visitor = pebble.start(gate.app().port(), gate.app().port());
  }

  private void answer(MappingBuilder request, String result) {
    api.stubFor(
        request
            .withHeader("Authorization", equalTo("Bearer right-token"))
            .willReturn(
                okJson(
                    "{\"success\": true, \"errors\": [], \"messages\": [], \"result\": "
                        + result
                        + "}")));
  }

  private void listRecords(String more) {
    answer(
        get(RECORDS + "?type=TXT&name=" + NAME),
        "[{\"id\": \"theirs\", \"content\": \"\\\"other\\\"\"}" + more + "]");
  }

  private void publish(Request request, int status) {
    try {
      if (status == 200 && request.getMethod().equals(RequestMethod.POST)) {
        String quoted = Json.node(request.getBodyAsString()).get("content").asText();
        listRecords(", {\"id\": \"ours\", \"content\": " + Json.write(quoted) + "}");
        pebble.tellDns("set-txt", "{\"host\": \"%s.\", \"value\": %s}".formatted(NAME, quoted));
      } else if (status == 200 && request.getMethod().equals(RequestMethod.DELETE)) {
        listRecords("");
        pebble.tellDns("clear-txt", "{\"host\": \"%s.\"}".formatted(NAME));
      }
    } catch (IOException | InterruptedException e) {
      throw new IllegalStateException(e);
    }
  }

  @Test
  void aWildcardIsIssuedAndRenewedAndOnlyOurRecordsAreDeleted() throws Exception {
    gate.start(CONFIG.formatted("right-token"));
    X509Certificate first = visitor.awaitCertificate("a.apps.corp.test", null);

    gate.clock().advance(AcmeTest.mostOfTheLifeOf(first));
    visitor.awaitCertificate("b.apps.corp.test", first);

    int proven = pebble.provenAuthorizations();
    assertThat(proven).isBetween(1, 2);
    assertThat(api.findAll(deleteRequestedFor(anyUrl())))
        .map(Request::getUrl)
        .hasSize(proven)
        .containsOnly(RECORDS + "/ours");
  }

  @Test
  void aRefusedTokenIsExplainedInCloudflaresWordsAndNotShown() {
    try (Logged logged = new Logged()) {
      gate.start(CONFIG.formatted("wrong-token"));

      assertThat(logged.await("no certificate for *.apps.corp.test"))
          .contains("Cloudflare answered 403, Invalid access token (9109)")
          .doesNotContain("wrong-token");
    }
  }
}
