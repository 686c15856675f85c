package dev.gatehouse.core.cli;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;

/**
 * Asks for secrets. {@link System#console} will not do: Java 17 has none once standard output is
 * redirected, as in {@code HASH=$(gatehouse hash-password)}, and later JDKs have one for a pipe.
 */
final class Terminal {
  private Terminal() {}

  /** Whether standard input is a terminal, which the launcher finds out. */
  static boolean isPresent() {
    return Boolean.getBoolean("gatehouse.terminal");
  }

  /** Prompts on standard error, and reads one line without echo. */
  static byte[] askSecret(String prompt) throws IOException {
    String settings = stty("-g");
    // Ctrl-C must not leave the shell without echo.
    Thread onInterrupt = new Thread(() -> restore(settings));
    Runtime.getRuntime().addShutdownHook(onInterrupt);
    try {
      stty("-echo");
      System.err.print(prompt + ": ");
      System.err.flush();
      ByteArrayOutputStream line = new ByteArrayOutputStream();
      for (int next = System.in.read(); next >= 0 && next != '\n'; next = System.in.read()) {
        line.write(next);
      }
      return line.toByteArray();
    } finally {
      restore(settings);
      Runtime.getRuntime().removeShutdownHook(onInterrupt);
    }
  }

  private static void restore(String settings) {
    try {
      stty(settings);
      System.err.println();
    } catch (IOException e) {
      System.err.println("cannot switch the terminal's echo back on; run `stty echo`");
    }
  }

  private static String stty(String argument) throws IOException {
    Process stty =
        new ProcessBuilder("stty", argument)
            .redirectInput(Redirect.INHERIT)
            .redirectErrorStream(true)
            .start();
    String output = new String(stty.getInputStream().readAllBytes(), US_ASCII).strip();
    if (stty.onExit().join().exitValue() != 0) {
      throw new IOException("the terminal cannot hide what is typed, so use a pipe: " + output);
    }
    return output;
  }
}
