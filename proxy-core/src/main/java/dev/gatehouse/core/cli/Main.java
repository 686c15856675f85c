package dev.gatehouse.core.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.gatehouse.core.config.ConfigFile;
import dev.gatehouse.core.config.OperatorException;
import dev.gatehouse.core.config.Spelling;
import dev.gatehouse.core.runtime.Version;
import dev.gatehouse.core.storage.StorageSettings;
import dev.gatehouse.core.telemetry.LogSetup;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.Security;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.IParameterExceptionHandler;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;

/** The entry point. It exits with 0 on success, 1 on a refusal and 2 on wrong usage. */
@Command(
    name = "gatehouse",
    description = "An edge reverse proxy with sign-in built in.",
    scope = ScopeType.INHERIT,
    mixinStandardHelpOptions = true,
    versionProvider = Main.VersionText.class,
    subcommands = {
      GuardCommand.class,
      RunCommand.class,
      ReloadCommand.class,
      CheckCommand.class,
      ExplainCommand.class,
      HashPasswordCommand.class,
      TlsCommand.class,
      UserCommand.class,
      AuditCommand.class,
      BackupCommand.class,
      RestoreCommand.class,
      PluginCommand.class,
      SchemaCommand.class,
      PrepareCommand.class,
      CompletionCommand.class
    })
public final class Main {
  private static final Path DEFAULT_CONFIG = Path.of("gatehouse.yaml");

  @Option(
      names = {"-c", "--config"},
      paramLabel = "FILE",
      scope = ScopeType.INHERIT,
      description = "The config file. Default: gatehouse.yaml.")
  private @Nullable Path config;

  static final class VersionText implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {"gatehouse " + Version.CURRENT};
    }
  }

  public static void main(String[] arguments) {
    // Upstream names have a cache of their own, which the JDK's would only make stale.
    Security.setProperty("networkaddress.cache.ttl", "0");
    Security.setProperty("networkaddress.cache.negative.ttl", "0");
    int status = run(arguments, LogSetup::drain);
    LogSetup.drain();
    System.exit(status);
  }

  /** Returns the exit status. {@code drainLog} runs before a failure is printed. */
  public static int run(String[] arguments, Runnable drainLog) {
    CommandLine root = PluginCommandLine.extend(new CommandLine(new Main()), arguments);
    IParameterExceptionHandler usual = root.getParameterExceptionHandler();
    return root.setExpandAtFiles(false)
        .setParameterExceptionHandler(
            (mistake, all) ->
                mistake instanceof UnmatchedArgumentException unmatched && isCommand(unmatched)
                    ? reportUnknownCommand(unmatched)
                    : usual.handleParseException(mistake, all))
        .setOut(new PrintWriter(new OutputStreamWriter(System.out, UTF_8), true))
        .setErr(new PrintWriter(new OutputStreamWriter(System.err, UTF_8), true))
        .setExecutionExceptionHandler(
            (failure, command, parsed) -> {
              drainLog.run();
              command
                  .getErr()
                  .println(
                      failure instanceof OperatorException
                          ? failure.getMessage()
                          : "failed: " + failure);
              return 1;
            })
        .execute(arguments);
  }

  private static boolean isCommand(UnmatchedArgumentException unmatched) {
    return !unmatched.getCommandLine().getSubcommands().isEmpty()
        && !unmatched.getUnmatched().isEmpty()
        && !unmatched.getUnmatched().get(0).startsWith("-");
  }

  /** picocli's own guess goes by pairs of letters, and offers "audit" for "gaurd". */
  private static int reportUnknownCommand(UnmatchedArgumentException unmatched) {
    CommandLine parent = unmatched.getCommandLine();
    String word = unmatched.getUnmatched().get(0);
    parent
        .getErr()
        .printf(
            "unknown command \"%s\"%s%n`%s --help` says what each does.%n",
            word,
            Spelling.hint(word, parent.getSubcommands().keySet()),
            parent.getCommandSpec().qualifiedName());
    return CommandLine.ExitCode.USAGE;
  }

  Path configFile() {
    return config == null ? DEFAULT_CONFIG : config;
  }

  /** Whether a config was named, or the default one is there. */
  boolean hasConfig() {
    return config != null || Files.exists(DEFAULT_CONFIG);
  }

  ConfigFile readConfig() throws OperatorException {
    return ConfigFile.read(configFile(), System.getenv());
  }

  /** Where the config keeps its data. The rest of it may be unusable until that is restored. */
  StorageSettings readStorage() throws OperatorException {
    ConfigFile file = readConfig();
    StorageSettings storage = StorageSettings.read(file.root());
    file.findings().refuseIfMistaken();
    return storage;
  }

  /** The unpacked archive, which the launcher names. */
  static Path home() {
    return Path.of(System.getProperty("gatehouse.home", "."));
  }

  /** With no launcher there is no archive, and jars in the working directory are not ours. */
  static List<Path> bundledPlugins() {
    return System.getProperty("gatehouse.home") == null
        ? List.of()
        : List.of(home().resolve("plugins"));
  }
}
