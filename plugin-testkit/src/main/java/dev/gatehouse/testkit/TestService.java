package dev.gatehouse.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A server process of the test's own, on a free loopback port, that can be made to fail. */
public abstract class TestService implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofMinutes(1);

  final Path folder;
  private final int port;
  private @Nullable Process process;

  TestService() {
    port = FreePort.find();
    try {
      folder = Files.createTempDirectory("gatehouse-service");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  abstract List<String> command();

  /** What it logs once it serves. */
  abstract String readyText();

  static <T extends TestService> T closedAtExit(T service) {
    Runtime.getRuntime().addShutdownHook(new Thread(service::close));
    return service;
  }

  public final int port() {
    return port;
  }

  /** Starts it, also after {@link #kill}, and waits until it serves. */
  public final synchronized void start() {
    Process started = launch(command());
    process = started;
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    while (!log().contains(readyText())) {
      if (!started.isAlive() || System.nanoTime() - deadline > 0) {
        throw new IllegalStateException(command() + " did not start:\n" + log());
      }
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(20));
    }
  }

  private Process launch(List<String> command) {
    ProcessBuilder builder = new ProcessBuilder(command).directory(folder.toFile());
    builder.environment().keySet().retainAll(Set.of("PATH"));
    builder.environment().put("LC_ALL", "C");
    try {
      return builder
          .redirectErrorStream(true)
          .redirectOutput(folder.resolve("log").toFile())
          .start();
    } catch (IOException e) {
      throw new UncheckedIOException("install the Debian packages postgresql and redis-server", e);
    }
  }

  /** Runs a program to its end, before the server starts. */
  final void prepareWith(List<String> command) {
    if (launch(command).onExit().join().exitValue() != 0) {
      throw new IllegalStateException(command + " failed:\n" + log());
    }
  }

  /** What it has logged since it last started. */
  public final String log() {
    try {
      return new String(Files.readAllBytes(folder.resolve("log")), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Freezes it, so that connections open and then hang. */
  public final synchronized void pause() {
    signal("STOP");
  }

  public final synchronized void resume() {
    signal("CONT");
  }

  /** Ends it as a crash would. Its files stay. */
  public final synchronized void kill() {
    if (process != null) {
      signal("STOP");
      process.descendants().forEach(ProcessHandle::destroyForcibly);
      process.destroyForcibly().onExit().join();
      process = null;
    }
  }

  /** Sends a signal that ends it, and waits a while for that. */
  final synchronized void stopBy(String signal) {
    if (process != null) {
      resume();
      signal(signal, Stream.of(process.toHandle()));
      process.onExit().completeOnTimeout(process, 5, TimeUnit.SECONDS).join();
      process = process.isAlive() ? process : null;
    }
  }

  /** The parent comes first, so that it starts no child meanwhile. */
  private void signal(String name) {
    Process running = requireNonNull(process, "it is not running");
    signal(name, Stream.of(running.toHandle()));
    signal(name, running.descendants());
  }

  private static void signal(String name, Stream<ProcessHandle> processes) {
    String ids = processes.map(each -> " " + each.pid()).collect(Collectors.joining());
    try {
      if (!ids.isEmpty()) {
        new ProcessBuilder("sh", "-c", "kill -s " + name + ids).start().onExit().join();
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Ends it, and deletes its files. */
  @Override
  public void close() {
    kill();
    try {
      Folders.delete(folder);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
