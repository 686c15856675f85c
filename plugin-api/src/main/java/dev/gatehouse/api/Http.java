package dev.gatehouse.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.HttpTimeoutException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/**
 * Calls an outside service through the JDK's client, with a limit on the whole wait and on the size
 * of the answer. It follows no redirect, and starts no thread before its first call. Several
 * <em>workers</em> may share one. A failed call throws {@link IOException}.
 */
public final class Http {
  private static final Http STANDARD = new Http(null);

  private final @Nullable SSLContext tls;
  private @Nullable HttpClient client;

  private Http(@Nullable SSLContext tls) {
    this.tls = tls;
  }

  /** Trusts the JVM's roots. */
  public static Http standard() {
    return STANDARD;
  }

  public static Http using(SSLContext tls) {
    return new Http(tls);
  }

  /**
   * Trusts the certificates in a PEM file, and no others.
   *
   * @throws IOException with a message for people that names the file and the cause
   */
  public static Http trusting(Path pemFile) throws IOException {
    String pem = TextFiles.read(pemFile);
    try {
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(null, TrustRoots.managers(Pem.certificates(pem)), null);
      return new Http(context);
    } catch (IllegalArgumentException e) {
      throw new IOException(pemFile + " " + e.getMessage(), e);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("this JDK lacks TLS", e);
    }
  }

  /**
   * As {@link #trusting(Path)}, for an option that may name the file. If it is left out, or after
   * noting its mistake, it returns {@link #standard}.
   */
  public static Http trusting(Setting ca) {
    Path file = ca.isPresent() ? ca.path().orElse(null) : null;
    try {
      return file == null ? STANDARD : trusting(file);
    } catch (IOException e) {
      ca.problem(String.valueOf(e.getMessage()));
      return STANDARD;
    }
  }

  /** Percent-encodes a text, for one segment of a path or one value of a query. */
  public static String escape(String text) {
    return URLEncoder.encode(text, UTF_8).replace("+", "%20");
  }

  /**
   * Returns the answer, whatever its status.
   *
   * @throws HttpTimeoutException if it has not wholly arrived within {@code patience}
   * @throws IOException if the call fails, or the body is longer than {@code maxBytes}
   */
  public HttpResponse<byte[]> send(HttpRequest request, int maxBytes, Duration patience)
      throws IOException {
    Future<HttpResponse<byte[]>> pending =
        client().sendAsync(request, head -> new CappedBody(maxBytes));
    try {
      return pending.get(patience.toNanos(), TimeUnit.NANOSECONDS);
    } catch (ExecutionException e) {
      throw e.getCause() instanceof IOException failure ? failure : new IOException(e.getCause());
    } catch (TimeoutException e) {
      throw new HttpTimeoutException("no answer in time");
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("the call was interrupted");
    } finally {
      pending.cancel(true);
    }
  }

  /**
   * As {@link #send}, without holding a thread meanwhile. Call it on a <em>worker</em>, since the
   * first call makes the client. The result fails with a {@link TimeoutException} if it is late.
   */
  public CompletionStage<HttpResponse<byte[]>> sendAsync(
      HttpRequest request, int maxBytes, Duration patience) {
    CompletableFuture<HttpResponse<byte[]>> pending =
        client().sendAsync(request, head -> new CappedBody(maxBytes));
    return pending
        .copy()
        .orTimeout(patience.toNanos(), TimeUnit.NANOSECONDS)
        .whenComplete((answer, failure) -> pending.cancel(true));
  }

  private synchronized HttpClient client() {
    if (client == null) {
      HttpClient.Builder builder = HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1);
      client = (tls == null ? builder : builder.sslContext(tls)).build();
    }
    return client;
  }
}
