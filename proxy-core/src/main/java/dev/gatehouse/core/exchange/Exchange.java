package dev.gatehouse.core.exchange;

import static java.util.Objects.requireNonNull;

import dev.gatehouse.api.Refusal;
import dev.gatehouse.api.Response;
import dev.gatehouse.core.parse.ClientRequest;
import dev.gatehouse.core.parse.Peer;
import dev.gatehouse.core.runtime.LogThrottle;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.handler.codec.http.EmptyHttpHeaders;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpResponseStatus;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One request and its response. Every step works through this object.
 *
 * <p>It belongs to the client channel's event loop, as does the upstream connection, so nothing is
 * locked. It ends exactly once, by {@link #sendEnd} or {@link #abort}. After that each call does
 * nothing but release the buffer that it was given, so late callbacks need no checks of their own.
 */
public final class Exchange {
  private static final Logger LOG = LoggerFactory.getLogger(Exchange.class);
  private static final LogThrottle FAILURE_LOG = new LogThrottle();
  private static final Responder NO_RESPONDER = new Responder() {};

  /** How long a scheme, the store or an endpoint may take. */
  public static final long AWAIT_NANOS = TimeUnit.SECONDS.toNanos(10);

  private final ClientStream client;
  private final Gateway gateway;
  private final Ground ground;
  private final Peer peer;
  private final RequestHead head;
  private final RequestBody body;
  private final Notes notes = new Notes();
  private final long startedNanos;

  private @Nullable ClientRequest request;
  private @Nullable Runnable watcher;
  private @Nullable Presentation presentation;
  private ResponseSink sink;
  private Responder responder = NO_RESPONDER;
  private long progressNanos;
  private int status;
  private long bytesSent;
  private long bytesReceived;
  private long bytesCollected;
  private long bodyLimit = Long.MAX_VALUE;
  private boolean ownResponse;
  private boolean awaiting;
  private boolean continued;
  private boolean over;

  public Exchange(ClientStream client, Gateway gateway, Peer peer, RequestHead head) {
    this.client = client;
    this.sink = client;
    this.gateway = gateway;
    this.ground = gateway.ground();
    this.peer = peer;
    this.head = head;
    this.body = new RequestBody(client, head.hasBody());
    this.startedNanos = ground.time().nanos();
    this.progressNanos = startedNanos;
  }

  // What the client's side calls.

  public void start() {
    try {
      request =
          new ClientRequest(
              head.method(), head.uri(), head.headers(), peer, ground.trustedProxies());
      refuseIfBacklogged();
      gateway.handle(this);
    } catch (Throwable e) {
      failFrom(e);
    }
  }

  public void receive(HttpContent content) {
    if (over || body.isComplete()) {
      content.release();
      return;
    }
    noteProgress();
    bytesReceived += content.content().readableBytes();
    if (bytesReceived > bodyLimit) {
      content.release();
      failFrom(bodyTooLarge());
      return;
    }
    body.receive(content);
  }

  public void receiveFlush() {
    responder.requestFlush();
  }

  public void clientWritable() {
    noteProgress();
    responder.clientWritable();
  }

  public void sweep() {
    if (watcher != null && !over) {
      guarded(watcher);
    }
    long silent = silentNanos();
    if (awaiting && silent > AWAIT_NANOS) {
      failFrom(new TimeoutException("a scheme, an endpoint or the store gave no answer in time"));
    } else if (!isWritable()) {
      if (silent > ground.timeouts().send().toNanos()) {
        abort();
      }
    } else if (body.isAwaited() && status == 0 && (continued || !head.expectsContinue())) {
      if (silent > ground.timeouts().requestBody().toNanos()) {
        fail(408, "The client stopped sending the request's body");
      }
    } else {
      responder.sweep(silent);
    }
  }

  // What the steps read.

  /** Only for an exchange that reached {@link Gateway#handle}. */
  public ClientRequest request() {
    return requireNonNull(request);
  }

  /** Null if the request was malformed. */
  public @Nullable ClientRequest requestIfParsed() {
    return request;
  }

  public RequestHead head() {
    return head;
  }

  public Peer peer() {
    return peer;
  }

  public Notes notes() {
    return notes;
  }

  public Ground ground() {
    return ground;
  }

  public Channel channel() {
    return client.channel();
  }

  public String protocol() {
    return client.protocol();
  }

  public boolean isOver() {
    return over;
  }

  public boolean isWritable() {
    return client.channel().isWritable();
  }

  /** The response's status; 0 until its head is sent. */
  public int status() {
    return status;
  }

  /** The size of the response's body so far, before any filter. */
  public long bytesSent() {
    return bytesSent;
  }

  public long elapsedNanos() {
    return ground.time().nanos() - startedNanos;
  }

  /** How long neither side has moved. */
  public long silentNanos() {
    return ground.time().nanos() - progressNanos;
  }

  // What the steps do.

  public void noteProgress() {
    progressNanos = ground.time().nanos();
  }

  /** Goes on with a result, back on the event loop. A failure or a long wait ends in 503. */
  public <T> void await(CompletionStage<T> stage, Consumer<T> next) {
    awaiting = true;
    noteProgress();
    long held = heldBytes();
    if (held > Backlog.LARGE_BYTES) {
      Backlog.hold(held, stage);
    }
    stage.whenCompleteAsync(
        (result, failure) -> {
          awaiting = false;
          if (over) {
            return;
          }
          noteProgress();
          if (failure != null) {
            failFrom(failure);
          } else {
            guarded(() -> next.accept(result));
          }
        },
        channel().eventLoop());
  }

  /** Runs {@code check} at each sweep, for as long as the exchange lasts. */
  public void watch(Runnable check) {
    watcher = check;
  }

  public void editResponseHeaders(Consumer<HttpHeaders> edit) {
    sink = new HeaderEditor(sink, edit);
  }

  /** Replaces any earlier one, as a route's options replace its site's. */
  public void presentWith(Presentation options) {
    presentation = options;
  }

  /** Refuses a longer body with 413: by a throw if that is known now, or else as it arrives. */
  public void limitBody(long bytes) {
    // A request with no body may become a tunnel, whose bytes do not count.
    if (head.hasBody()) {
      bodyLimit = bytes;
      if (Math.max(head.bodyLength(), bytesReceived) > bytes) {
        throw bodyTooLarge();
      }
    }
  }

  private Refusal bodyTooLarge() {
    return new Refusal(413, "The request's body is over " + bodyLimit + " bytes");
  }

  /** Names who answers from now on. It is released when the exchange ends. */
  public void answerWith(Responder answering) {
    if (over) {
      answering.release();
    } else {
      responder = answering;
    }
  }

  /** Starts or stops the flow of the request's body to the responder. */
  public void wantBody(boolean wanted) {
    if (!over) {
      body.deliverTo(wanted ? responder : null);
    }
  }

  void collected(int bytes) {
    bytesCollected += bytes;
    client.collected(bytes);
  }

  void refuseIfBacklogged() {
    if (Backlog.isFull() && heldBytes() > Backlog.LARGE_BYTES) {
      throw new Refusal(503, "Too many large requests are waiting; try again shortly");
    }
  }

  private long heldBytes() {
    return head.bytes() + bytesCollected;
  }

  /** Tells a client that sent {@code Expect: 100-continue} to go on, once. */
  public void sendContinue() {
    if (!continued && head.expectsContinue()) {
      continued = true;
      sendInterim(HttpResponseStatus.CONTINUE, EmptyHttpHeaders.INSTANCE);
    }
  }

  public void sendInterim(HttpResponseStatus interim, HttpHeaders headers) {
    if (!over && status == 0) {
      noteProgress();
      client.interim(interim, headers);
    }
  }

  public void sendHead(HttpResponseStatus finalStatus, HttpHeaders headers) {
    if (!over) {
      noteProgress();
      status = finalStatus.code();
      if (presentation != null) {
        sink = presentation.before(sink, ownResponse);
      }
      sink.head(finalStatus, headers);
    }
  }

  /** Opens a tunnel. No filter sees its bytes. */
  public void switchProtocols(HttpHeaders headers) {
    if (!over) {
      noteProgress();
      status = HttpResponseStatus.SWITCHING_PROTOCOLS.code();
      sink = client;
      body.reopen();
      client.switchProtocols(headers);
    }
  }

  public void sendContent(ByteBuf content) {
    if (over) {
      content.release();
      return;
    }
    noteProgress();
    bytesSent += content.readableBytes();
    sink.content(content);
  }

  public void flush() {
    if (!over) {
      sink.flush();
    }
  }

  public void sendEnd(HttpHeaders trailers) {
    if (finish()) {
      try {
        sink.end(trailers);
      } catch (RuntimeException | Error e) {
        sink.abort();
        throw e;
      } finally {
        gateway.finished(this);
      }
    }
  }

  /** Sends a whole response. If another has begun, breaks that one off instead. */
  public void respond(Response response) {
    if (over || status != 0) {
      abort();
      return;
    }
    ownResponse = true;
    sendHead(HttpResponseStatus.valueOf(response.status()), OwnResponses.headers(response, ground));
    if (response.body().hasRemaining() && !head.method().equals("HEAD")) {
      sendContent(Unpooled.wrappedBuffer(response.body()));
    }
    sendEnd(EmptyHttpHeaders.INSTANCE);
  }

  /** An error in the form that this client asks for. */
  public Response error(int errorStatus, String message) {
    return customError(errorStatus, message)
        .orElseGet(() -> ground.pages().error(errorStatus, message, head.headers()));
  }

  /** The page that the operator gave for this error, if any. */
  public Optional<Response> customError(int errorStatus, String message) {
    return Optional.ofNullable(
        presentation == null ? null : presentation.errorPage(errorStatus, message));
  }

  public void fail(int errorStatus, String message) {
    respond(error(errorStatus, message));
  }

  /** Ends it without a whole response: the client is gone, or must not trust what it got. */
  public void abort() {
    if (finish()) {
      notes.brokenOff();
      sink.abort();
      gateway.finished(this);
    }
  }

  private boolean finish() {
    if (over) {
      return false;
    }
    over = true;
    awaiting = false;
    body.discard();
    Responder last = responder;
    responder = NO_RESPONDER;
    last.release();
    return true;
  }

  /**
   * Runs a step that was called back from outside, so that nothing it throws leaves a client
   * waiting.
   */
  public void guarded(Runnable step) {
    try {
      step.run();
    } catch (Throwable e) {
      failFrom(e);
    }
  }

  private void failFrom(Throwable thrown) {
    Throwable cause =
        thrown instanceof CompletionException && thrown.getCause() != null
            ? thrown.getCause()
            : thrown;
    if (cause instanceof Refusal refusal) {
      fail(refusal.status(), refusal.getMessage());
      return;
    }
    if (FAILURE_LOG.admit()) {
      String host = request == null ? "an unknown host" : request.host();
      if (cause instanceof RejectedExecutionException || cause instanceof TimeoutException) {
        LOG.warn("a request to {} got 503: {}", host, cause.getMessage());
      } else {
        LOG.error("a request to {} failed", host, cause);
      }
    }
    respond(
        error(503, "Gatehouse cannot answer this request now")
            .withRetryAfter(Duration.ofSeconds(1)));
  }
}
