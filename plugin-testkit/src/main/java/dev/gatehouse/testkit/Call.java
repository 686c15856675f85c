package dev.gatehouse.testkit;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URLEncoder;
import java.util.StringJoiner;

/** One request on a connection of its own. It follows no redirect and keeps no cookie. */
public final class Call {
  private final int port;
  private final StringBuilder head = new StringBuilder();
  private String from = "127.0.0.1";
  private String body = "";

  /**
   * {@code url} is like {@code http://app.test/path}. Whatever its host, it is sent to loopback.
   */
  public Call(int port, String method, String url) {
    this.port = port;
    String[] parts = url.replaceFirst("^https?://", "").split("/", 2);
    head.append(method)
        .append(" /")
        .append(parts.length > 1 ? parts[1] : "")
        .append(" HTTP/1.1\r\n");
    header("Host", parts[0]);
  }

  public Call header(String name, String value) {
    head.append(name).append(": ").append(value).append("\r\n");
    return this;
  }

  public Call cookie(String nameAndValue) {
    return header("Cookie", nameAndValue);
  }

  /** Asks for HTML, as a browser that opens a page does. */
  public Call asBrowser() {
    return header("Accept", "text/html,application/xhtml+xml,*/*;q=0.8");
  }

  /** Connects from another loopback address, such as 127.0.0.2. */
  public Call from(String address) {
    from = address;
    return this;
  }

  public Call body(String contentType, String content) {
    body = new String(content.getBytes(UTF_8), ISO_8859_1);
    return header("Content-Type", contentType)
        .header("Content-Length", Integer.toString(body.length()));
  }

  public Call json(String content) {
    return body("application/json", content);
  }

  /** Takes names and values in turn. */
  public Call form(String... namesAndValues) {
    StringJoiner form = new StringJoiner("&");
    for (int i = 0; i < namesAndValues.length; i += 2) {
      form.add(namesAndValues[i] + "=" + URLEncoder.encode(namesAndValues[i + 1], UTF_8));
    }
    return body("application/x-www-form-urlencoded", form.toString());
  }

  /** Sends it, and leaves the response for the caller to read. */
  public Wire open() throws IOException {
    Wire wire = Wire.connect(port, from);
    wire.send(head + "\r\n" + body);
    return wire;
  }

  /** Sends it as a WebSocket upgrade, and fails unless that is granted. */
  public Wire openTunnel() throws IOException {
    Wire wire = header("Connection", "Upgrade").header("Upgrade", "websocket").open();
    Message answer = wire.readHead();
    if (answer.status() != 101) {
      wire.close();
      throw new AssertionError("the upgrade was answered with " + answer.firstLine());
    }
    return wire;
  }

  public Message send() {
    try (Wire wire = open()) {
      return head.indexOf("HEAD ") == 0 ? wire.readHead() : wire.readMessage();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public int status() {
    return send().status();
  }
}
