package dev.gatehouse.core.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.gatehouse.api.CliCall;
import dev.gatehouse.api.CliException;
import dev.gatehouse.api.CliParameter;
import dev.gatehouse.api.CliResult;
import dev.gatehouse.api.Json;
import dev.gatehouse.api.Service;
import dev.gatehouse.api.Sql;
import dev.gatehouse.core.config.OperatorException;
import dev.gatehouse.core.runtime.JsonCodec;
import dev.gatehouse.core.storage.ForeignSqlite;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** What a plugin's command can reach. */
record PluginCall(
    Map<CliParameter, List<String>> given,
    boolean wantsJson,
    PluginSession session,
    Function<List<String>, CliResult> otherCommands)
    implements CliCall {

  @Override
  public List<String> values(CliParameter parameter) {
    return given.getOrDefault(parameter, List.of());
  }

  @Override
  public Optional<String> environment(String name) {
    return Optional.ofNullable(System.getenv(name)).filter(value -> !value.isEmpty());
  }

  @Override
  public byte[] readInput(String prompt, int maxBytes) {
    byte[] bytes;
    try {
      bytes =
          Terminal.isPresent() ? Terminal.askSecret(prompt) : System.in.readNBytes(maxBytes + 1);
    } catch (IOException e) {
      throw CliException.refused("cannot read standard input: " + e.getMessage());
    }
    if (bytes.length > maxBytes) {
      throw CliException.refused("standard input holds more than " + maxBytes + " bytes");
    }
    return bytes;
  }

  @Override
  public void warn(String message) {
    System.err.writeBytes((CliResult.printable(message) + "\n").getBytes(UTF_8));
  }

  @Override
  public Json json() {
    return JsonCodec.INSTANCE;
  }

  @Override
  public <T extends Service> T instance(Class<T> type, CliParameter choice) {
    try {
      return session.start(type, value(choice), choice.name());
    } catch (OperatorException e) {
      throw CliException.refused(String.valueOf(e.getMessage()));
    }
  }

  @Override
  public <T> T readSqlite(Path file, Function<Sql, T> work) {
    try {
      return ForeignSqlite.read(file, work);
    } catch (OperatorException e) {
      throw CliException.refused(String.valueOf(e.getMessage()));
    }
  }

  @Override
  public CliResult run(String... arguments) {
    return otherCommands.apply(List.of(arguments));
  }
}
