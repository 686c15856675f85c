package dev.gatehouse.core.cli;

import dev.gatehouse.core.config.OperatorException;
import dev.gatehouse.core.plugins.PluginHost;
import dev.gatehouse.core.plugins.Providers;
import dev.gatehouse.core.runtime.JsonCodec;
import dev.gatehouse.core.server.Installation;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "plugin",
    description = "Work with plugins.",
    subcommands = {PluginCommand.ListCommand.class, NewPluginCommand.class})
final class PluginCommand {
  @Command(
      name = "list",
      description = "List the bundled plugins, and the config's if there is one.")
  static final class ListCommand extends Subcommand {
    @Option(names = "--json", description = "Print JSON.")
    private boolean json;

    @Override
    void run() throws OperatorException {
      try (Installation installation = new Installation(Main.bundledPlugins())) {
        List<PluginHost.Loaded> plugins =
            main().hasConfig()
                ? installation.plugins(main().readConfig().root())
                : installation.bundledPlugins();
        List<Map<String, Object>> rows = new ArrayList<>();
        for (PluginHost.Loaded plugin : plugins) {
          Providers own = Providers.of(List.of(plugin));
          Map<String, Object> row = new LinkedHashMap<>();
          row.put("id", plugin.id());
          row.put("version", plugin.version());
          row.put("schemes", own.schemes().keySet());
          row.put("services", own.services().keySet());
          row.put("dns", own.dns().keySet());
          row.put("description", plugin.description());
          row.put("jar", plugin.jar().toString());
          rows.add(row);
          if (!json) {
            out()
                .printf(
                    "%-14s %-8s %-30s %s%n",
                    plugin.id(), plugin.version(), own.summary(), plugin.description());
          }
        }
        if (json) {
          out().println(JsonCodec.INSTANCE.pretty(rows));
        }
      }
    }
  }
}
