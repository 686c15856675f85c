package dev.gatehouse.core.cli;

import dev.gatehouse.api.IpAddress;
import dev.gatehouse.core.config.OperatorException;
import dev.gatehouse.core.runtime.JsonCodec;
import dev.gatehouse.core.server.Explainer;
import dev.gatehouse.core.server.Explanation;
import dev.gatehouse.core.server.Question;
import dev.gatehouse.core.server.Snapshot;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "explain",
    description = "Say whether a request is allowed, challenged or denied, and why.")
final class ExplainCommand extends Subcommand {
  @Parameters(index = "0", paramLabel = "METHOD", description = "Such as GET.")
  private String method = "";

  @Parameters(
      index = "1",
      paramLabel = "URL",
      description = "Such as https://app.example.com/path.")
  private String url = "";

  @Option(names = "--from", paramLabel = "IP", description = "The client's address.")
  private @Nullable String from;

  @Option(names = "--user", paramLabel = "NAME", description = "Who has signed in.")
  private @Nullable String user;

  @Option(
      names = "--with",
      paramLabel = "SCHEME",
      split = ",",
      description = "The schemes that count as proven.")
  private List<String> with = new ArrayList<>();

  @Option(names = "--json", description = "Print JSON.")
  private boolean json;

  @Override
  void run() throws OperatorException {
    withSnapshot(
        snapshot -> {
          Explanation found = explain(snapshot);
          print(found);
          if (snapshot.desk().hasSiteSupplier()
              && (found.siteName() == null || found.siteName().endsWith("*"))) {
            err()
                .println(
                    "Only the config file's sites were tried. The running server may have one from a plugin; ask its console.");
          }
        });
  }

  private Explanation explain(Snapshot snapshot) {
    try {
      IpAddress address = from == null ? null : Question.address(from);
      return new Explainer(snapshot).explain(new Question(method, url, address, user, with));
    } catch (IllegalArgumentException e) {
      throw wrongUsage(e.getMessage());
    }
  }

  private void print(Explanation found) {
    if (json) {
      Map<String, String> fields = new LinkedHashMap<>();
      fields.put("outcome", found.outcome().toString());
      fields.put("rule", found.rule());
      fields.put("route", found.route());
      fields.put("site", found.site());
      out().println(JsonCodec.INSTANCE.pretty(fields));
    } else {
      out()
          .printf(
              "%s%nrule:  %s%nroute: %s%nsite:  %s%n",
              found.outcome(), found.rule(), found.route(), found.site());
    }
  }
}
