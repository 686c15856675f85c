package dev.gatehouse.core.cli;

import dev.gatehouse.core.config.OperatorException;
import dev.gatehouse.core.listen.ListenAddress;
import java.io.IOException;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Writes the archive's {@code share/first-run.yaml} as the config of a folder that has none. */
final class FirstRun {
  @Option(
      names = "--http",
      paramLabel = "ADDRESS",
      description =
          "On a first run, where HTTP is served. Default: port 80 if it can be had, else 8080.")
  private @Nullable String http;

  @Option(
      names = "--https",
      paramLabel = "ADDRESS",
      description =
          "On a first run, where HTTPS is served. Default: port 443 if it can be had, else 8443.")
  private @Nullable String https;

  @Option(
      names = "--admin",
      paramLabel = "ADDRESS",
      description = "On a first run, where the console is. Default: 127.0.0.1:2020.")
  private @Nullable String admin;

  boolean hasOptions() {
    return http != null || https != null || admin != null;
  }

  /** Throws {@link IllegalArgumentException} if it is no address. */
  ListenAddress admin() {
    return ListenAddress.parse(admin == null ? "127.0.0.1:2020" : admin);
  }

  /** Throws {@link IllegalArgumentException} if an option is no address. */
  void write(Path config) throws OperatorException {
    try {
      String text =
          Files.readString(Main.home().resolve("share/first-run.yaml"))
              .replace("${HTTP}", chosen(http, ":80", ":8080"))
              .replace("${HTTPS}", chosen(https, ":443", ":8443"))
              .replace("${ADMIN}", admin().toString());
      Files.writeString(config, text, StandardOpenOption.CREATE_NEW);
    } catch (IOException e) {
      throw new OperatorException(
          "there is no " + config + " here, and one cannot be written: " + e, e);
    }
  }

  private static String chosen(@Nullable String given, String usual, String unprivileged) {
    if (given != null) {
      return ListenAddress.parse(given).toString();
    }
    try (ServerSocket probe = new ServerSocket()) {
      probe.bind(ListenAddress.parse(usual).socketAddress());
      return usual;
    } catch (IOException takenOrForbidden) {
      return unprivileged;
    }
  }
}
