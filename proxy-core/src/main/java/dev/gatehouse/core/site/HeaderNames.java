package dev.gatehouse.core.site;

import dev.gatehouse.core.parse.HeaderSpellings;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;

/** A set of header names, in any {@linkplain HeaderSpellings spelling}. */
final class HeaderNames {
  private static final int LONGEST = 128;
  private static final String[] NONE = {};

  /** By length, so that most names are cleared without a comparison. */
  private final String[][] byLength = new String[LONGEST + 1][];

  private final String[] prefixes;

  HeaderNames(Collection<? extends CharSequence> names, List<String> prefixes) {
    this.prefixes = prefixes.toArray(NONE);
    Arrays.setAll(
        byLength,
        length ->
            names.stream()
                .filter(name -> Math.min(name.length(), LONGEST) == length)
                .map(HeaderNames::fold)
                .toArray(String[]::new));
  }

  boolean contains(CharSequence name) {
    for (String known : byLength[Math.min(name.length(), LONGEST)]) {
      if (startsWith(name, known)) {
        return true;
      }
    }
    for (String prefix : prefixes) {
      if (startsWith(name, prefix)) {
        return true;
      }
    }
    return false;
  }

  private static boolean startsWith(CharSequence name, String folded) {
    if (name.length() < folded.length()) {
      return false;
    }
    for (int i = 0; i < folded.length(); i++) {
      if (HeaderSpellings.fold(name.charAt(i)) != folded.charAt(i)) {
        return false;
      }
    }
    return true;
  }

  private static String fold(CharSequence name) {
    StringBuilder folded = new StringBuilder();
    name.chars().forEach(c -> folded.append(HeaderSpellings.fold((char) c)));
    return folded.toString();
  }

  /** Whether some name here starts like this. */
  boolean hasNameStarting(String start) {
    String folded = fold(start);
    return contains(start)
        || Stream.concat(Stream.of(byLength).flatMap(Stream::of), Stream.of(prefixes))
            .anyMatch(known -> known.startsWith(folded));
  }
}
