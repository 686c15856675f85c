package dev.gatehouse.core.cli;

import dev.gatehouse.api.Credential;
import dev.gatehouse.api.User;
import dev.gatehouse.core.config.OperatorException;
import dev.gatehouse.core.config.Scalars;
import dev.gatehouse.core.config.Spelling;
import dev.gatehouse.core.server.Snapshot;
import dev.gatehouse.core.users.Profile;
import dev.gatehouse.core.users.SchemeCredentials;
import dev.gatehouse.core.users.UserChanges;
import dev.gatehouse.core.users.UserDirectory;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "user",
    description = "Manage users, also while the server runs.",
    subcommands = {
      UserCommand.Add.class,
      UserCommand.ListAll.class,
      UserCommand.Disable.class,
      UserCommand.Enable.class,
      UserCommand.Remove.class,
      UserCommand.Forget.class,
      InviteCommand.class
    })
final class UserCommand {
  /** A command about one user who exists. */
  abstract static class OnUser extends StoredDataCommand {
    @Parameters(
        index = "0",
        paramLabel = "NAME",
        description = "The user's name or e-mail address.")
    private String name = "";

    abstract void run(Snapshot opened, User user) throws OperatorException;

    @Override
    final void run(Snapshot opened) throws OperatorException {
      UserDirectory users = opened.users();
      String unknown = "there is no user \"" + name + "\"" + Spelling.hint(name, users.names());
      run(opened, users.findAny(name).orElseThrow(() -> new OperatorException(unknown)));
    }
  }

  @Command(name = "add", description = "Add a user.")
  static final class Add extends StoredDataCommand {
    @Parameters(index = "0", paramLabel = "NAME", description = "The name that apps are told.")
    private String name = "";

    @Option(
        names = "--email",
        paramLabel = "ADDRESS",
        description = "Where mailed codes go. It also works as a name.")
    private @Nullable String email;

    @Option(names = "--phone", paramLabel = "NUMBER", description = "Where texted codes go.")
    private @Nullable String phone;

    @Option(
        names = "--groups",
        split = ",",
        paramLabel = "GROUP",
        description = "The groups that rules can name.")
    private List<String> groups = new ArrayList<>();

    @Option(
        names = "--role",
        paramLabel = "ROLE",
        description = "admin, operator or none. Default: none.")
    private String role = "none";

    @Option(
        names = "--password",
        description = "Ask for a password, or read it from standard input.")
    private boolean password;

    @Override
    void run(Snapshot opened) throws OperatorException {
      Map<String, User.Role> roles = new TreeMap<>();
      Stream.of(User.Role.values()).forEach(each -> roles.put(lower(each), each));
      Profile profile =
          new Profile(
              parsed(name, Profile::name),
              email == null ? null : parsed(email, Profile::email),
              phone == null ? null : parsed(phone, Profile::phone),
              groups.stream()
                  .map(group -> parsed(group.strip(), Profile::group))
                  .distinct()
                  .toList(),
              parsed(role, text -> Scalars.oneOf(text, "role", roles)));
      User user =
          changes(opened).add(profile, password ? HashPasswordCommand.readPassword() : null);
      print(json(user, opened), said("Added", user));
    }
  }

  @Command(name = "list", description = "List the users of the config and of the database.")
  static final class ListAll extends StoredDataCommand {
    @Override
    void run(Snapshot opened) {
      List<User> users = opened.users().all();
      List<List<String>> rows = new ArrayList<>();
      rows.add(List.of("NAME", "E-MAIL", "PHONE", "GROUPS", "ROLE", "STATE", "FROM"));
      for (User user : users) {
        rows.add(
            List.of(
                user.name(),
                orDash(user.email()),
                orDash(user.phone()),
                orDash(String.join(",", user.groups())),
                lower(user.role()),
                user.disabled() ? "disabled" : user.approved() ? "active" : "unapproved",
                source(user, opened)));
      }
      print(users.stream().map(user -> json(user, opened)).toList(), rows);
    }
  }

  @Command(name = "disable", description = "Shut a user out, and end their logins and tokens.")
  static final class Disable extends OnUser {
    @Override
    void run(Snapshot opened, User user) {
      print(json(changes(opened).setDisabled(user, true), opened), said("Disabled", user));
    }
  }

  @Command(name = "enable", description = "Let a disabled user sign in again.")
  static final class Enable extends OnUser {
    @Override
    void run(Snapshot opened, User user) {
      print(json(changes(opened).setDisabled(user, false), opened), said("Enabled", user));
    }
  }

  @Command(name = "remove", description = "Delete a stored user and their credentials.")
  static final class Remove extends OnUser {
    @Override
    void run(Snapshot opened, User user) {
      changes(opened).remove(user);
      print(json(user, opened), said("Removed", user));
    }
  }

  @Command(
      name = "forget",
      description = "Remove a user's credentials of one scheme, such as lost passkeys.")
  static final class Forget extends OnUser {
    @Option(
        names = "--scheme",
        required = true,
        paramLabel = "NAME",
        description = "The scheme whose credentials go.")
    private String scheme = "";

    @Override
    void run(Snapshot opened, User user) throws OperatorException {
      SchemeCredentials credentials = new SchemeCredentials(scheme, opened.users(), opened.audit());
      List<Credential> all = credentials.of(user);
      if (all.isEmpty()) {
        throw new OperatorException(
            user.name() + " has no passkey, app or other such credential of \"" + scheme + "\"");
      }
      all.forEach(credentials::remove);
      print(
          Map.of("removed", all.size()),
          List.of(List.of("Credentials removed: " + all.size() + ".")));
    }
  }

  private UserCommand() {}

  private static UserChanges changes(Snapshot opened) {
    return new UserChanges(opened.users(), opened.audit());
  }

  private static List<List<String>> said(String done, User user) {
    return List.of(List.of(done + " " + user.name() + "."));
  }

  private static String lower(User.Role role) {
    return role.name().toLowerCase(Locale.ROOT);
  }

  private static String source(User user, Snapshot opened) {
    return opened.users().isFromConfig(user) ? "config" : "database";
  }

  private static Map<String, @Nullable Object> json(User user, Snapshot opened) {
    Map<String, @Nullable Object> json = new LinkedHashMap<>();
    json.put("id", user.id());
    json.put("name", user.name());
    json.put("email", user.email());
    json.put("phone", user.phone());
    json.put("groups", user.groups());
    json.put("role", user.role() == User.Role.NONE ? null : lower(user.role()));
    json.put("disabled", user.disabled());
    json.put("approved", user.approved());
    json.put("source", source(user, opened));
    return json;
  }
}
