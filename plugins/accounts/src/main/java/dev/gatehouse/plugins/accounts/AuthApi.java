package dev.gatehouse.plugins.accounts;

import dev.gatehouse.api.AuditEvent;
import dev.gatehouse.api.PluginContext;
import dev.gatehouse.api.Refusal;
import dev.gatehouse.api.User;
import dev.gatehouse.api.manage.Management;
import dev.gatehouse.api.manage.UserEdit;
import dev.gatehouse.api.manage.UserRecord;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Logging in and out of the API, and a user's own account. */
record AuthApi(PluginContext context, Management server, ApiLogins logins, StrangerLimits limits) {
  List<Route> routes() {
    return List.of(
        Route.open("POST /api/auth/login", this::login).hashing(),
        Route.open("POST /api/auth/refresh", this::refresh),
        Route.open("POST /api/auth/logout", this::logout),
        Route.open("GET /api/auth/me", this::me),
        Route.open("POST /api/auth/change-password", this::changePassword).hashing());
  }

  private Reply login(ApiCall call) {
    Fields body = call.body();
    if (body.filled("identifier").isEmpty() || body.filled("password").isEmpty()) {
      throw new Refusal(400, "Identifier and password are required");
    }
    User user =
        guess(call, body.required("identifier").strip(), body.required("password"))
            .orElseThrow(() -> new Refusal(401, "Invalid credentials"));
    if (user.disabled()) {
      audit(
          AuditEvent.refusal("auth.failure").withUser(user.name()).with("reason", "disabled"),
          call);
      throw new Refusal(403, "This account is disabled");
    }
    Object tokens = logins.begin(user, call.request());
    // Anyone can register, and must not be able to push changes out of the log.
    audit(
        (user.approved() ? AuditEvent.of("auth.success") : AuditEvent.refusal("auth.unapproved"))
            .withUser(user.name()),
        call);
    return Reply.ok("Login successful", tokens);
  }

  private Optional<User> guess(ApiCall call, String nameOrEmail, String password) {
    Optional<User> named = context.users().findAny(nameOrEmail);
    if (named.filter(user -> !user.approved()).isPresent()) {
      limits.beforeHashing(call.request());
    }
    String client = call.request().clientKey();
    RefusalWithHeader.spend(context.passwordGuesses(), client);
    Optional<User> user =
        context.guessFor(
            nameOrEmail, call.request(), () -> server.users().checkPassword(nameOrEmail, password));
    if (user.isPresent()) {
      context.passwordGuesses().refund(client);
    } else {
      // A name that we do not know may be a password in the wrong field.
      audit(AuditEvent.refusal("auth.failure").withUser(named.map(User::name).orElse(null)), call);
    }
    return user;
  }

  private void audit(AuditEvent event, ApiCall call) {
    context.audit().record(event.from(call.request()).with("scheme", context.name()));
  }

  private Reply refresh(ApiCall call) {
    String token =
        call.body()
            .filled("refresh_token")
            .orElseThrow(() -> new Refusal(400, "Refresh token is required"));
    return Reply.ok(
        "Token refreshed successfully",
        logins
            .refresh(token, call.request())
            .orElseThrow(() -> new Refusal(401, "Invalid or expired refresh token")));
  }

  private Reply logout(ApiCall call) {
    if (Tokens.in(call.request().header("Authorization")).isEmpty()) {
      throw new Refusal(400, "No token provided");
    }
    User user = call.caller().user();
    logins.logOut(call.token(), refreshTokenIn(call));
    if (user.approved()) {
      audit(AuditEvent.of("session.revoked").withUser(user.name()), call);
    }
    return Reply.done("Logged out successfully");
  }

  private static Optional<String> refreshTokenIn(ApiCall call) {
    try {
      return call.body().filled("refresh_token");
    } catch (Refusal unreadable) {
      return Optional.empty();
    }
  }

  private Reply me(ApiCall call) {
    if (server.users().find(call.token().userId()).isEmpty()) {
      throw new Refusal(404, "User not found");
    }
    UserRecord caller = call.caller();
    Map<String, @Nullable Object> me = UserFields.identity(caller);
    me.put("role", UserFields.roleOf(caller.user()));
    me.put("permissions", Permission.of(caller.user()).stream().map(Permission::toString).toList());
    return Reply.ok("User retrieved successfully", me);
  }

  private Reply changePassword(ApiCall call) {
    User user = call.caller().user();
    Fields body = call.body();
    String current = body.required("current_password");
    String next = UserFields.password(body.required("new_password"));
    if (guess(call, user.name(), current).isEmpty()) {
      throw new Refusal(401, "The current password is wrong");
    }
    limits.beforePasswordChange(user);
    server.users().change(user.id(), UserEdit.NOTHING.withPassword(next), call.actor());
    return Reply.done("Password changed successfully");
  }
}
