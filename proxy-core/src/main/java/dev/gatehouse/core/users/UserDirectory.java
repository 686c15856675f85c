package dev.gatehouse.core.users;

import static java.util.Objects.requireNonNull;

import dev.gatehouse.api.Credential;
import dev.gatehouse.api.Secrets;
import dev.gatehouse.api.Sql;
import dev.gatehouse.api.Storage;
import dev.gatehouse.api.StoredPassword;
import dev.gatehouse.api.User;
import dev.gatehouse.api.Users;
import dev.gatehouse.core.config.ConfigNode;
import dev.gatehouse.core.runtime.Commons;
import dev.gatehouse.core.storage.Counters;
import dev.gatehouse.core.storage.Database;
import dev.gatehouse.core.storage.Keys;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The users of the config and of the database, with their credentials, all in memory. SQL is the
 * record: each write ends by loading its user again, here and in each other directory that is open.
 */
public final class UserDirectory implements Users {
  private static final Logger LOG = LoggerFactory.getLogger(UserDirectory.class);
  private static final String TOPIC = "users";

  /** {@code found} holds the user, so that a request's look-up allocates nothing. */
  record Account(
      Optional<User> found,
      List<String> keys,
      @Nullable String password,
      @Nullable ConfigUser configured,
      List<UserTables.Attached> credentials,
      UserTables.Details details) {
    User user() {
      return found.orElseThrow();
    }
  }

  private final Map<String, ConfigUser> configured;
  private final Commons commons;
  private final KnownClients knownClients = new KnownClients(this);
  private final StoredPassword decoy = Argon2id.unmatchable();

  // Any thread reads these. They change under the lock, where adding comes before removing.
  private final Map<String, Account> byKey = new ConcurrentHashMap<>();
  private final Map<Long, Account> byId = new ConcurrentHashMap<>();
  private final Map<List<String>, Credential> bySchemeAndId = new ConcurrentHashMap<>();

  private volatile @Nullable Storage storage;
  private byte[] versionKey = Secrets.randomBytes(32);
  private Runnable unsubscribe = () -> {};

  /** Reads the {@code users} key. */
  public UserDirectory(ConfigNode users, Commons commons) {
    this.configured = ConfigUser.readAll(users);
    this.commons = commons;
    for (ConfigUser user : configured.values()) {
      Account account =
          account(
              new UserTables.Row(
                  0,
                  UserTables.Origin.CONFIG,
                  user.profile(),
                  false,
                  true,
                  0,
                  null,
                  List.of(),
                  new UserTables.Details(null, 0, 0)),
              user);
      account.keys().forEach(key -> byKey.put(key, account));
    }
  }

  /** Adds the stored users, and follows their changes until {@link #stop}. */
  public synchronized void start(Database database) {
    Counters.prepare(database);
    storage = database.migrate("users", UserTables.MIGRATIONS);
    database.migrate("known_clients", KnownClients.MIGRATIONS);
    versionKey = new Keys(database).get("users/password-version");
    storage().write(sql -> UserTables.enlist(sql, configured.values(), now()));
    unsubscribe = commons.events().subscribe(TOPIC, id -> reload(Long.parseLong(id)));
    storage().read(sql -> UserTables.load(sql, 0, Long.MAX_VALUE)).forEach(this::admit);
  }

  public synchronized void stop() {
    unsubscribe.run();
  }

  private synchronized void reload(long id) {
    Account old = byId.get(id);
    Account fresh =
        storage().read(sql -> UserTables.load(sql, id, id)).stream()
            .findFirst()
            .map(this::admit)
            .orElse(null);
    if (old == null) {
      return;
    }
    if (fresh == null) {
      byId.remove(id);
    }
    old.keys().stream()
        .filter(key -> fresh == null || !fresh.keys().contains(key))
        .forEach(key -> byKey.remove(key, old));
    Set<List<String>> kept =
        fresh == null
            ? Set.of()
            : fresh.credentials().stream().map(UserDirectory::keyOf).collect(Collectors.toSet());
    old.credentials().stream()
        .map(UserDirectory::keyOf)
        .filter(key -> !kept.contains(key))
        .forEach(bySchemeAndId::remove);
  }

  /** Null for a row that does not count under this config. */
  private @Nullable Account admit(UserTables.Row row) {
    String name = Profile.fold(row.profile().name());
    boolean stored = row.origin() == UserTables.Origin.STORED;
    if (stored && isConfigured(name)) {
      LOG.warn("the config has a user \"{}\", which hides the stored user of that name", name);
      return null;
    }
    ConfigUser fromConfig = configured.get(name);
    if (!stored && fromConfig == null) {
      return null;
    }
    Account account = account(row, fromConfig);
    account
        .credentials()
        .forEach(attached -> bySchemeAndId.put(keyOf(attached), attached.credential()));
    byId.put(row.id(), account);
    account.keys().stream()
        .filter(key -> !stored || !isConfigured(key))
        .forEach(key -> byKey.put(key, account));
    return account;
  }

  private static List<String> keyOf(UserTables.Attached attached) {
    return List.of(attached.scheme(), attached.credential().id());
  }

  boolean isConfigured(String key) {
    Account account = byKey.get(key);
    return account != null && account.configured() != null;
  }

  private Account account(UserTables.Row row, @Nullable ConfigUser fromConfig) {
    Profile profile = fromConfig == null ? row.profile() : fromConfig.profile();
    String password =
        fromConfig == null || fromConfig.password() == null
            ? row.password()
            : fromConfig.password();
    User user =
        new User(
            row.id(),
            profile.name(),
            profile.email(),
            profile.phone(),
            profile.groups(),
            profile.role(),
            row.disabled() || (fromConfig != null && fromConfig.disabled()),
            row.approved(),
            row.stamp(),
            // Keyed, so that stored proofs reveal no password.
            password == null ? null : Secrets.hmacHex(versionKey, password));
    return new Account(
        Optional.of(user), profile.keys(), password, fromConfig, row.credentials(), row.details());
  }

  /** Runs a transaction that returns the id of the user whom it changed, and returns that id. */
  long change(ToLongFunction<Sql> work) {
    return storage()
        .write(
            sql -> {
              long changed = work.applyAsLong(sql);
              commons.events().publish(TOPIC, Long.toString(changed));
              return changed;
            });
  }

  /**
   * Ends for good all that the users hold whom this config disables or leaves out, as disabling by
   * command does. Blocks.
   */
  public void endAccessOfShutOut() {
    Predicate<String> active =
        name -> configured.containsKey(name) && !requireNonNull(configured.get(name)).disabled();
    storage()
        .write(
            sql -> {
              List<Long> ids = UserTables.stampShutOut(sql, active);
              ids.forEach(id -> commons.events().publish(TOPIC, Long.toString(id)));
              return ids;
            });
  }

  public KnownClients knownClients() {
    return knownClients;
  }

  Storage storage() {
    return requireNonNull(storage, "stored users are available from start() on");
  }

  long now() {
    return commons.time().clock().millis();
  }

  Optional<Account> accountOf(long id) {
    return Optional.ofNullable(byId.get(id));
  }

  Optional<Credential> credential(String scheme, String id) {
    return Optional.ofNullable(bySchemeAndId.get(List.of(scheme, id)));
  }

  boolean isEmpty() {
    return byKey.isEmpty();
  }

  /** Everyone, by name. */
  public List<User> all() {
    return byKey.values().stream()
        .map(Account::user)
        .distinct()
        .sorted(Comparator.comparing(User::name))
        .toList();
  }

  public boolean isFromConfig(User user) {
    return isConfigured(Profile.fold(user.name()));
  }

  /** Every name, disabled users' too. */
  public Set<String> names() {
    return byKey.values().stream()
        .map(account -> account.user().name())
        .collect(Collectors.toCollection(TreeSet::new));
  }

  public Set<String> groups() {
    return byKey.values().stream()
        .flatMap(account -> account.user().groups().stream())
        .collect(Collectors.toCollection(TreeSet::new));
  }

  @Override
  public Optional<User> findAny(String nameOrEmail) {
    Account account = byKey.get(Profile.fold(nameOrEmail));
    return account == null ? Optional.empty() : account.found();
  }

  @Override
  public Optional<User> find(String nameOrEmail) {
    return findAny(nameOrEmail).filter(User::isActive);
  }

  @Override
  public Optional<User> findByPhone(String phone) {
    String digits = Profile.digits(phone);
    List<User> found =
        byId.values().stream()
            .map(Account::user)
            .filter(
                user ->
                    user.isActive()
                        && user.phone() != null
                        && Profile.digits(user.phone()).equals(digits))
            .toList();
    return found.size() == 1 ? Optional.of(found.get(0)) : Optional.empty();
  }

  @Override
  public Optional<User> verifyPassword(String nameOrEmail, String password) {
    return checkPassword(nameOrEmail, password).filter(User::isActive);
  }

  /** Whether the user is active or not. */
  Optional<User> checkPassword(String nameOrEmail, String password) {
    Account account = byKey.get(Profile.fold(nameOrEmail));
    StoredPassword stored =
        account == null || account.password() == null
            ? null
            : StoredPasswords.parse(account.password());
    if (stored == null || !stored.isSlow()) {
      decoy.matches(password);
    }
    return account != null && stored != null && stored.matches(password)
        ? Optional.of(account.user())
        : Optional.empty();
  }
}
