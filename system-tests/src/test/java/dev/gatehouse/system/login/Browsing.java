package dev.gatehouse.system.login;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gatehouse.testkit.Call;
import dev.gatehouse.testkit.Message;
import dev.gatehouse.testkit.TestGatehouse;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A browser without pages: it keeps cookies by host and follows redirects. */
public final class Browsing {
  private static final Pattern FORM =
      Pattern.compile("(?s)<form method=\"post\"(?: action=\"([^\"]*)\")?>(.*?)</form>");
  private static final Pattern HIDDEN =
      Pattern.compile("<input type=\"hidden\" name=\"([^\"]*)\" value=\"([^\"]*)\"");

  private final TestGatehouse gate;
  private final Map<String, Map<String, String>> cookies = new HashMap<>();
  private String url = "";
  private Message page = new Message("", List.of(), "", List.of());

  public Browsing(TestGatehouse gate) {
    this.gate = gate;
  }

  Message open(String address) {
    return follow(address, withCookies(gate.get(address), address).send());
  }

  /**
   * Posts the last page's form whose text holds {@code marker}, with its hidden fields and these.
   */
  public Message submit(String marker, String... namesAndValues) {
    Matcher form = FORM.matcher(page.body());
    while (form.find()) {
      if (form.group(2).contains(marker)) {
        List<String> fields = new ArrayList<>(List.of(namesAndValues));
        HIDDEN
            .matcher(form.group(2))
            .results()
            .forEach(field -> fields.addAll(List.of(field.group(1), unescaped(field.group(2)))));
        return post(
            form.group(1) == null ? url : origin(url) + form.group(1),
            fields.toArray(String[]::new));
      }
    }
    throw new AssertionError("no form with " + marker + " at " + url + " in " + text());
  }

  Message post(String address, String... namesAndValues) {
    return follow(
        address,
        withCookies(gate.post(address), address)
            .header("Origin", origin(address))
            .form(namesAndValues)
            .send());
  }

  Message click(String label) {
    Matcher link =
        Pattern.compile("<a href=\"([^\"]*)\">[^<]*" + Pattern.quote(label)).matcher(page.body());
    assertThat(link.find()).as("a link %s in %s", label, text()).isTrue();
    return open(origin(url) + unescaped(link.group(1)));
  }

  public Message signIn(String address, String user, String password) {
    open(address);
    return submit("name=\"username\"", "username", user, "password", password);
  }

  String url() {
    return url;
  }

  /** The last page, without its markup. */
  public String text() {
    return unescaped(
        page.body()
            .replaceAll("(?s)<(style|script)>.*?</\\1>|<[^>]*>", " ")
            .replaceAll("\\s+", " "));
  }

  /** What it would send to this origin. */
  public String cookie(String address) {
    return String.join("; ", jar(address).values());
  }

  void plant(String address, String nameAndValue) {
    jar(address).put(nameAndValue.split("=", 2)[0], nameAndValue);
  }

  private Call withCookies(Call call, String address) {
    call.asBrowser().header("Upgrade-Insecure-Requests", "1");
    return jar(address).isEmpty() ? call : call.cookie(cookie(address));
  }

  private Map<String, String> jar(String address) {
    return cookies.computeIfAbsent(
        origin(address).replaceAll("^.*//|:.*", ""), host -> new LinkedHashMap<>());
  }

  private Message follow(String first, Message answer) {
    url = first;
    page = answer;
    for (int hops = 0; hops < 20; hops++) {
      for (String line : page.headers("Set-Cookie")) {
        plant(url, line.split(";", 2)[0]);
        jar(url).values().removeIf(cookie -> cookie.endsWith("="));
      }
      String location = page.header("Location");
      if (location == null) {
        return page;
      }
      url = location.startsWith("/") ? origin(url) + location : location;
      page = withCookies(gate.get(url), url).send();
    }
    throw new AssertionError("redirected round and round, last to " + url);
  }

  private static String origin(String address) {
    return address.replaceFirst("^(https?://[^/]*).*", "$1");
  }

  private static String unescaped(String html) {
    return html.replace("&#34;", "\"")
        .replace("&#39;", "'")
        .replace("&lt;", "<")
        .replace("&gt;", ">")
        .replace("&amp;", "&");
  }
}
