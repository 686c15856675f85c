package dev.gatehouse.core.cli;

import dev.gatehouse.api.TextFiles;
import dev.gatehouse.core.config.OperatorException;
import dev.gatehouse.core.runtime.JsonCodec;
import dev.gatehouse.core.users.Argon2id;
import java.io.IOException;
import java.util.Arrays;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "hash-password",
    description = "Read a password and print an Argon2id value for the config.")
final class HashPasswordCommand extends Subcommand {
  private static final int MAX_BYTES = 4096;

  @Option(names = "--json", description = "Print JSON.")
  private boolean json;

  @Override
  void run() throws OperatorException {
    String hash = Argon2id.hash(readPassword());
    out().println(json ? JsonCodec.INSTANCE.pretty(Map.of("hash", hash)) : hash);
  }

  /** Asks at the terminal, or reads standard input. */
  static String readPassword() throws OperatorException {
    try {
      byte[] bytes = Terminal.isPresent() ? askTwice() : System.in.readNBytes(MAX_BYTES + 1);
      String password = TextFiles.decode(bytes).replaceFirst("\n+\\z", "");
      if (bytes.length > MAX_BYTES || password.contains("\n")) {
        throw new OperatorException("a password is one line of up to " + MAX_BYTES + " bytes");
      }
      if (password.isBlank()) {
        throw new OperatorException("the password is empty; type it, or pipe it to standard input");
      }
      return password;
    } catch (IOException e) {
      throw new OperatorException("cannot read the password: " + e.getMessage(), e);
    }
  }

  private static byte[] askTwice() throws IOException, OperatorException {
    byte[] first = Terminal.askSecret("Password");
    if (first.length > 0 && !Arrays.equals(first, Terminal.askSecret("Again"))) {
      throw new OperatorException("the two passwords differ");
    }
    return first;
  }
}
