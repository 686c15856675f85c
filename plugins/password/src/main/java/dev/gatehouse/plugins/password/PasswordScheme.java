package dev.gatehouse.plugins.password;

import dev.gatehouse.api.Concealer;
import dev.gatehouse.api.Form;
import dev.gatehouse.api.FormField;
import dev.gatehouse.api.Part;
import dev.gatehouse.api.PluginContext;
import dev.gatehouse.api.Proof;
import dev.gatehouse.api.Request;
import dev.gatehouse.api.SignInScheme;
import dev.gatehouse.api.Step;
import dev.gatehouse.api.User;
import dev.gatehouse.api.Verdict;
import dev.gatehouse.api.Visit;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Takes a password from the sign-in page, from its own header, or by HTTP Basic. */
final class PasswordScheme implements SignInScheme {
  private static final String USERNAME = "username";
  private static final String PASSWORD = "password";

  private final Passwords passwords;
  private final boolean basic;
  private final PluginContext context;
  private final GuessJudge judge;

  PasswordScheme(Passwords passwords, boolean basic, PluginContext context) {
    this.passwords = passwords;
    this.basic = basic;
    this.context = context;
    this.judge = new GuessJudge(passwords, context);
  }

  @Override
  public void start() {
    passwords.start(context);
  }

  @Override
  public Verdict check(Request request) {
    Optional<Guess> guess = passwords.needsUsername() ? Optional.empty() : Guess.inHeader(request);
    return guess
        .or(() -> basicIn(request))
        .map(found -> judge.judge(found, request))
        .orElse(Verdict.unproven());
  }

  private Optional<Guess> basicIn(Request request) {
    return basic ? Guess.inBasic(request) : Optional.empty();
  }

  @Override
  public Verdict recheck(Request request, Proof proof) {
    return honours(proof) ? new Verdict.Proven(proof) : Verdict.unproven();
  }

  @Override
  public void conceal(Request request, Concealer concealer) {
    if (basic) {
      judge.concealBasic(request, concealer);
    }
  }

  @Override
  public Set<String> privateHeaders() {
    return Set.of(Guess.HEADER);
  }

  @Override
  public boolean namesUsers() {
    return passwords.needsUsername();
  }

  @Override
  public Optional<String> challenge() {
    return basic ? Optional.of("Basic realm=\"Gatehouse\", charset=\"UTF-8\"") : Optional.empty();
  }

  @Override
  public String title() {
    return context.text(passwords.needsUsername() ? "password.personal" : "password.shared");
  }

  @Override
  public List<Part> form(Visit visit) {
    FormField password =
        new FormField(PASSWORD, context.text("password.label"), FormField.Kind.PASSWORD);
    String known = visit.form().getOrDefault(USERNAME, visit.user().map(User::name).orElse(""));
    FormField username =
        new FormField(USERNAME, context.text("password.username"), FormField.Kind.USERNAME)
            .withValue(known);
    String button = context.text("password.signIn");
    return List.of(
        passwords.needsUsername()
            ? Form.of(button, username, password)
            : Form.of(button, password));
  }

  @Override
  public Optional<String> guessIn(Map<String, String> form) {
    boolean named = !passwords.needsUsername() || !form.getOrDefault(USERNAME, "").isEmpty();
    return Optional.ofNullable(form.get(PASSWORD)).filter(password -> named && !password.isEmpty());
  }

  @Override
  public boolean hashes() {
    return passwords.isSlow();
  }

  @Override
  public Optional<Proof> attempt(Visit visit) {
    return judge.verify(new Guess(visit.field(USERNAME), visit.field(PASSWORD)), visit.request());
  }

  @Override
  public boolean enrols() {
    return passwords.needsUsername();
  }

  @Override
  public boolean knows(User user) {
    return user.passwordVersion() != null;
  }

  @Override
  public List<Part> enrolmentForm(Visit visit) {
    return List.of(new PasswordChange(context).form(visit.enrolment().orElseThrow().user()));
  }

  @Override
  public List<Step> steps() {
    return enrols() ? new PasswordChange(context).steps() : List.of();
  }

  @Override
  public boolean honours(Proof proof) {
    return passwords.honours(proof);
  }
}
