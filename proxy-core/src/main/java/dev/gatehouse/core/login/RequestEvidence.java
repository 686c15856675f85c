package dev.gatehouse.core.login;

import static java.util.Objects.requireNonNull;

import dev.gatehouse.api.Identity;
import dev.gatehouse.api.Proof;
import dev.gatehouse.api.Response;
import dev.gatehouse.api.Verdict;
import dev.gatehouse.core.access.Evidence;
import dev.gatehouse.core.access.Guard;
import dev.gatehouse.core.parse.ClientRequest;
import io.netty.util.concurrent.FastThreadLocal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a real request can show: its login session, and what each scheme finds in it. Nothing is
 * looked up until a rule asks, and nothing twice.
 *
 * <p>One thread uses it at a time. A pending answer is stored by the thread that completes it,
 * before the stage that the caller waits on completes.
 */
public final class RequestEvidence implements Evidence {
  private static final FastThreadLocal<@Nullable RequestEvidence> SPARE = new FastThreadLocal<>();

  // Null while this is the spare.
  private @Nullable ClientRequest request;
  private @Nullable SessionCookies cookies;

  /** What let the request in earlier, by scheme, if this is a later look at an open stream. */
  private final Map<String, Verdict> earlier;

  private Map<String, Verdict> verdicts = Map.of();
  private boolean askedScheme;
  private boolean hasAppHeaders;
  private @Nullable CompletableFuture<@Nullable LoginSession> session;

  public RequestEvidence(ClientRequest request, SessionCookies cookies) {
    this(request, cookies, Map.of(), null);
  }

  private RequestEvidence(
      ClientRequest request,
      SessionCookies cookies,
      Map<String, Verdict> earlier,
      @Nullable CompletableFuture<@Nullable LoginSession> session) {
    this.request = request;
    this.cookies = cookies;
    this.earlier = earlier;
    this.session = session;
  }

  /** As the constructor, but it reuses what this thread last {@linkplain #giveBack gave back}. */
  public static RequestEvidence borrow(ClientRequest request, SessionCookies cookies) {
    RequestEvidence spare = SPARE.get();
    if (spare == null || spare.request != null) {
      spare = new RequestEvidence(request, cookies);
      SPARE.set(spare);
    }
    spare.request = request;
    spare.cookies = cookies;
    return spare;
  }

  /**
   * Ends the use of what was just borrowed, if all that it knows is {@link #knownSession}, and says
   * whether it did. Evidence that any scheme has a part in is never reused.
   */
  public boolean giveBack() {
    if (askedScheme || (session != null && !session.isDone())) {
      SPARE.set(null);
      return false;
    }
    request = null;
    cookies = null;
    session = null;
    return true;
  }

  public @Nullable LoginSession knownSession() {
    return session == null ? null : session.getNow(null);
  }

  private ClientRequest request() {
    return requireNonNull(request);
  }

  private SessionCookies cookies() {
    return requireNonNull(cookies);
  }

  /** Takes the place of evidence that was given back. With no session, it may yet find one. */
  public static RequestEvidence resumed(
      @Nullable LoginSession session, ClientRequest request, SessionCookies cookies) {
    return session == null
        ? new RequestEvidence(request, cookies)
        : with(session, request, cookies);
  }

  /** For a request that its client has yet to send, with a session that is already known. */
  static RequestEvidence with(
      @Nullable LoginSession session, ClientRequest request, SessionCookies cookies) {
    return new RequestEvidence(
        request, cookies, Map.of(), CompletableFuture.completedFuture(session));
  }

  /** A fresh look at the same request, under what may be a newer config. */
  public RequestEvidence later(SessionCookies current) {
    LoginSession known = knownSession();
    return new RequestEvidence(
        request(),
        current,
        verdicts,
        known == null
            ? null
            : current.sessions().isLive(known).thenApply(live -> live ? known : null));
  }

  @Override
  public Verdict remembered(Guard guard) {
    // Each scheme is asked this first, and users, knocks and keys are cached as sessions are.
    cookies().sessions().requireFresh();
    if (guard.signIn() != null) {
      if (session == null) {
        session = cookies().sessionOrTokenOf(request());
      }
      if (!session.isDone()) {
        return Verdict.pending(session.thenApply(unused -> Verdict.unproven()));
      }
      LoginSession found = session.join();
      Verdict held = found == null ? null : cookies().proofIn(found, guard);
      if (held instanceof Verdict.Proven proven) {
        Proof proof = proven.proof();
        return proof.identity().kind() == Identity.Kind.OUTSIDER ? refreshed(guard, proof) : held;
      }
    }
    return earlier.get(guard.name()) instanceof Verdict.Proven
        ? presented(guard)
        : Verdict.unproven();
  }

  @Override
  public Verdict presented(Guard guard) {
    Verdict verdict = verdicts.get(guard.name());
    if (verdict == null) {
      verdict =
          earlier.get(guard.name()) instanceof Verdict.Proven proven
              ? guard.scheme().recheck(request(), proven.proof())
              : guard.scheme().check(request());
    }
    return keep(guard.name(), verdict);
  }

  /** Whether all that it has shown is its login session, which is the same for each path. */
  public boolean askedNoScheme() {
    return !askedScheme;
  }

  /** What the schemes that found a proof in this request want the app told. */
  public List<Response.Header> appHeaders() {
    List<Response.Header> headers = List.of();
    if (!hasAppHeaders) {
      return headers;
    }
    for (Verdict verdict : verdicts.values()) {
      if (verdict instanceof Verdict.Proven proven && !proven.appHeaders().isEmpty()) {
        headers = Stream.concat(headers.stream(), proven.appHeaders().stream()).toList();
      }
    }
    return headers;
  }

  private Verdict refreshed(Guard guard, Proof proof) {
    // No scheme's name has a space in it.
    String key = guard.name() + " refreshed";
    Verdict known = verdicts.get(key);
    return known != null ? known : keep(key, requireNonNull(guard.signIn()).refresh(proof));
  }

  private Verdict keep(String key, Verdict verdict) {
    if (!askedScheme) {
      askedScheme = true;
      verdicts = new HashMap<>(4);
    }
    Map<String, Verdict> known = verdicts;
    if (verdict instanceof Verdict.Pending pending) {
      return Verdict.pending(
          pending
              .answer()
              .thenApply(
                  answer -> {
                    known.put(key, requireNonNull(answer, "a scheme answered null"));
                    return answer;
                  }));
    }
    known.put(key, verdict);
    hasAppHeaders |= verdict instanceof Verdict.Proven proven && !proven.appHeaders().isEmpty();
    return verdict;
  }
}
