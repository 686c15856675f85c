package dev.gatehouse.plugins.otp;

import static java.util.Objects.requireNonNull;

import dev.gatehouse.api.AuditEvent;
import dev.gatehouse.api.Budget;
import dev.gatehouse.api.Credential;
import dev.gatehouse.api.Form;
import dev.gatehouse.api.FormField;
import dev.gatehouse.api.Identity;
import dev.gatehouse.api.Part;
import dev.gatehouse.api.PluginContext;
import dev.gatehouse.api.Proof;
import dev.gatehouse.api.Refusal;
import dev.gatehouse.api.Secrets;
import dev.gatehouse.api.SignInScheme;
import dev.gatehouse.api.Step;
import dev.gatehouse.api.User;
import dev.gatehouse.api.Visit;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** A second step: a code from the user's authenticator app, or a recovery code. */
final class TotpScheme implements SignInScheme {
  static final String CODE = "otp_code";
  private static final int SECRET_BYTES = 20;

  private final Budget guesses;
  private final Budget dailyGuesses;
  private final PluginContext context;
  private final TotpSetup setup;
  private volatile byte @Nullable [] key;

  TotpScheme(String issuer, Budget guesses, Budget dailyGuesses, PluginContext context) {
    this.dailyGuesses = dailyGuesses;
    this.guesses = guesses;
    this.context = context;
    this.setup =
        new TotpSetup(
            issuer,
            this::secretOf,
            context.oneTimeValues("setups", Duration.ofMinutes(15)),
            context);
  }

  @Override
  public void start() {
    key = context.key("totp");
  }

  /** Derived and not stored, so whoever reads a credential cannot make its codes. */
  private byte[] secretOf(String credentialId) {
    return Arrays.copyOf(Secrets.hmac(requireNonNull(key), credentialId), SECRET_BYTES);
  }

  @Override
  public boolean namesUsers() {
    return true;
  }

  @Override
  public String title() {
    return context.text("totp.title");
  }

  @Override
  public boolean needsUser() {
    return true;
  }

  @Override
  public List<Part> form(Visit visit) {
    if (visit.user().filter(user -> context.credentials().of(user).isEmpty()).isPresent()) {
      return List.of(new Part.Text(context.text("totp.none")));
    }
    return List.of(
        Form.of(
            context.text("totp.signIn"),
            new FormField(CODE, context.text("totp.code"), FormField.Kind.ONE_TIME_CODE)),
        new Part.Text(context.text("totp.orRecovery")));
  }

  @Override
  public Optional<String> guessIn(Map<String, String> form) {
    return Optional.ofNullable(form.get(CODE));
  }

  @Override
  public Optional<Proof> attempt(Visit visit) {
    User user = visit.user().orElseThrow();
    // Counted by user, since many addresses together would soon find six digits.
    String who = Long.toString(user.id());
    Optional<Duration> wait = guesses.spend(who).or(() -> dailyGuesses.spend(who));
    if (wait.isPresent()) {
      throw new Refusal(429, context.text("totp.tooMany", Budget.seconds(wait.get())));
    }
    String code = Totp.tidy(visit.field(CODE));
    for (Credential credential : context.credentials().of(user)) {
      OptionalLong step = Totp.stepOf(code, secretOf(credential.id()), context.clock().instant());
      Optional<Unspent> left = Unspent.in(credential).spend(code, step);
      if (left.isPresent() && context.credentials().update(credential, left.get().data())) {
        guesses.refund(who);
        dailyGuesses.refund(who);
        if (step.isEmpty()) {
          context
              .audit()
              .record(
                  AuditEvent.of("recovery_code.used")
                      .from(visit.request())
                      .withUser(user.name())
                      .with("left", left.get().recoveryHashes().size()));
        }
        return Optional.of(new Proof(Identity.user(user.name()), credential.id()));
      }
    }
    throw new Refusal(401, context.text("totp.wrong"));
  }

  @Override
  public boolean honours(Proof proof) {
    return context.credentials().find(proof.credential()).isPresent();
  }

  @Override
  public boolean enrols() {
    return true;
  }

  @Override
  public List<Part> enrolmentForm(Visit visit) {
    return List.of(setup.offer(visit.enrolment().orElseThrow().user()));
  }

  @Override
  public List<Step> steps() {
    return setup.steps();
  }
}
