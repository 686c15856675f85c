package dev.gatehouse.core.parse;

import io.netty.handler.codec.http.HttpHeaders;
import java.util.Iterator;
import java.util.Map;
import java.util.function.Predicate;

/**
 * CGI and its heirs turn each character of a header's name that is not a letter or a digit into an
 * underscore, so to many apps {@code X_Forwarded.User} is {@code X-Forwarded-User}.
 */
public final class HeaderSpellings {
  private HeaderSpellings() {}

  /** The same for all characters that such an app cannot tell apart. */
  public static char fold(char c) {
    if (c >= 'A' && c <= 'Z') {
      return (char) (c + ('a' - 'A'));
    }
    return (c >= 'a' && c <= 'z') || (c >= '0' && c <= '9') ? c : '-';
  }

  /** Whether a line that only such an app would take for {@code name} passes the test. */
  public static boolean anyLookalike(HttpHeaders headers, String name, Predicate<String> test) {
    Iterator<Map.Entry<CharSequence, CharSequence>> fields = headers.iteratorCharSequence();
    while (fields.hasNext()) {
      Map.Entry<CharSequence, CharSequence> field = fields.next();
      if (looksLike(field.getKey(), name) && test.test(field.getValue().toString())) {
        return true;
      }
    }
    return false;
  }

  private static boolean looksLike(CharSequence sent, String name) {
    if (sent.length() != name.length()) {
      return false;
    }
    for (int i = 0; i < name.length(); i++) {
      if (fold(sent.charAt(i)) != fold(name.charAt(i))) {
        return false;
      }
    }
    return !name.equalsIgnoreCase(sent.toString());
  }
}
