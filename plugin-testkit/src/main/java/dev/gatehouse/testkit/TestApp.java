package dev.gatehouse.testkit;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * An app on loopback that records what reaches it. By default it answers 200 with that request's
 * target.
 */
public final class TestApp implements AutoCloseable {
  /** Answers one request, whose body is still to be read. Closing the wire ends the connection. */
  @FunctionalInterface
  public interface Script {
    void answer(Message head, Wire wire) throws Exception;
  }

  private final ServerSocket server;
  private final List<Message> received = new CopyOnWriteArrayList<>();
  private final List<Socket> sockets = new CopyOnWriteArrayList<>();
  private final AtomicInteger open = new AtomicInteger();
  private final CompletableFuture<Boolean> acceptsNoMore = new CompletableFuture<>();
  private volatile @Nullable Script script;

  public TestApp() throws IOException {
    this(new ServerSocket(0, 1024, InetAddress.getLoopbackAddress()));
  }

  /** Serves on a socket that the test has bound. */
  public TestApp(ServerSocket server) {
    this.server = server;
    inBackground(
        () -> {
          try {
            accept();
          } finally {
            acceptsNoMore.complete(true);
          }
        });
  }

  /** A whole 200 response. */
  public static String ok(String body) {
    return "HTTP/1.1 200 OK\r\nContent-Length: " + body.length() + "\r\n\r\n" + body;
  }

  public int port() {
    return server.getLocalPort();
  }

  public String url() {
    return "http://127.0.0.1:" + port();
  }

  /** From now on, only heads are recorded, and {@code answering} does the rest. */
  public void script(Script answering) {
    script = answering;
  }

  /** From now on, it takes each upgrade and echoes the bytes that follow. Others get a 200. */
  public void echoUpgrades() {
    script(
        (head, wire) -> {
          if (head.header("Upgrade") == null) {
            wire.readBody(head);
            wire.send(ok("app"));
            return;
          }
          wire.send(
              "HTTP/1.1 101 Switching Protocols\r\nConnection: Upgrade\r\nUpgrade: websocket\r\n\r\n");
          while (!wire.isClosedByPeer()) {
            wire.send(wire.read(1));
          }
        });
  }

  public List<Message> received() {
    return List.copyOf(received);
  }

  public Message lastReceived() {
    if (received.isEmpty()) {
      throw new AssertionError("no request has reached the app");
    }
    return received.get(received.size() - 1);
  }

  /** How many connections it has accepted. */
  public int connections() {
    return sockets.size();
  }

  public int openConnections() {
    return open.get();
  }

  private void accept() {
    try {
      while (true) {
        Socket socket = server.accept();
        sockets.add(socket);
        open.incrementAndGet();
        inBackground(() -> serve(socket));
      }
    } catch (IOException closed) {
      // The test is over.
    }
  }

  private void serve(Socket socket) {
    try (Wire wire = new Wire(socket)) {
      socket.setSoTimeout(0);
      while (!socket.isClosed() && !wire.isClosedByPeer()) {
        Message head = wire.readHead();
        Script answering = script;
        received.add(answering == null ? wire.readBody(head) : head);
        if (answering != null) {
          answering.answer(head, wire);
        } else {
          wire.send(ok(head.firstLine().startsWith("HEAD") ? "" : head.target()));
        }
      }
    } catch (IOException | InterruptedException ended) {
      // Tests break connections on purpose, and assert on what the client saw.
    } catch (Exception e) {
      throw new IllegalStateException("the app's script failed", e);
    } finally {
      open.decrementAndGet();
    }
  }

  private static void inBackground(Runnable work) {
    Thread thread = new Thread(work, "test-app");
    thread.setDaemon(true);
    thread.start();
  }

  @Override
  public void close() throws IOException {
    server.close();
    // The port stays open until the thread that waits on it wakes, and it may accept once more.
    acceptsNoMore.join();
    for (Socket socket : sockets) {
      socket.close();
    }
  }
}
