package dev.gatehouse.core.access;

import dev.gatehouse.core.parse.ClientRequest;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * A first-match list, compiled to a tree over case-folded path segments.
 *
 * <p>Each pattern hangs on the node of its literal start. A look-up walks down the path once and
 * tries only the patterns that it passes, so its cost follows the depth of the path and not the
 * number of rules. That one walk finds the first match under all four ways of comparing. Immutable
 * once built.
 */
public final class RuleTree<T extends Selectable> {
  private record Candidate(PathPattern pattern, int index) {}

  private static final class Node {
    private final SegmentMap<Node> children = new SegmentMap<>();

    /** In list order. */
    private final List<Candidate> candidates = new ArrayList<>(0);
  }

  private final Node root = new Node();

  /** The entries, then the fallback, each as a ready list so that the usual look-up makes none. */
  private final List<List<T>> alone = new ArrayList<>();

  /** {@code fallback} stands for "nothing matched". */
  public RuleTree(List<T> entries, T fallback) {
    for (T entry : entries) {
      for (PathPattern pattern : entry.selector().paths()) {
        Node node = root;
        for (String segment : segments(pattern)) {
          node = node.children.computeIfAbsent(segment, Node::new);
        }
        node.candidates.add(new Candidate(pattern, alone.size()));
      }
      alone.add(List.of(entry));
    }
    alone.add(List.of(fallback));
  }

  /** Final empty segments are left off, so that {@code /a} still meets the pattern {@code /a/}. */
  private static List<String> segments(PathPattern pattern) {
    String stem = PathPattern.fold(pattern.stem()).replaceFirst("/+\\z", "");
    return stem.isEmpty() ? List.of() : List.of(stem.substring(1).split("/", -1));
  }

  /** The first match under each way of comparing, without repeats. The strict one comes first. */
  public List<T> find(String path, ClientRequest request) {
    String folded = PathPattern.fold(path);
    int none = alone.size() - 1;
    int strict = none;
    int caseless = none;
    int slashless = none;
    int loosest = none;
    Node node = root;
    int start = 1;
    while (node != null) {
      for (int i = 0; i < node.candidates.size(); i++) {
        Candidate candidate = node.candidates.get(i);
        int index = candidate.index();
        if (index >= strict && index >= caseless && index >= slashless && index >= loosest) {
          break;
        }
        int ways = candidate.pattern().match(path, folded);
        if (ways != 0 && entry(index).appliesTo(request)) {
          Selector selector = entry(index).selector();
          if (selector.hasFurtherConditions()) {
            // A rule that takes an unknown address in this way denies it.
            ways &= selector.furtherWays(path, folded, request, entry(index) instanceof Rule);
          }
          strict = earlier(strict, index, ways & PathPattern.STRICT);
          caseless = earlier(caseless, index, ways & PathPattern.CASELESS);
          slashless = earlier(slashless, index, ways & PathPattern.SLASHLESS);
          loosest = earlier(loosest, index, ways & PathPattern.CASELESS_SLASHLESS);
        }
      }
      if (start > folded.length()) {
        break;
      }
      int slash = folded.indexOf('/', start);
      int end = slash < 0 ? folded.length() : slash;
      node = node.children.get(folded, start, end);
      start = end + 1;
    }
    if (strict == caseless && strict == slashless && strict == loosest) {
      return alone.get(strict);
    }
    return IntStream.of(strict, caseless, slashless, loosest)
        .distinct()
        .mapToObj(this::entry)
        .toList();
  }

  private static int earlier(int best, int index, int matched) {
    return matched != 0 && index < best ? index : best;
  }

  private T entry(int index) {
    return alone.get(index).get(0);
  }

  /** An earlier entry that takes every request of the entry at {@code index}, if there is one. */
  public Optional<T> shadowOf(int index) {
    Optional<T> shadow = Optional.empty();
    for (PathPattern pattern : entry(index).selector().paths()) {
      shadow = shadowOf(index, pattern);
      if (shadow.isEmpty()) {
        break;
      }
    }
    return shadow;
  }

  private Optional<T> shadowOf(int index, PathPattern pattern) {
    Iterator<String> segments = segments(pattern).iterator();
    Node node = root;
    while (node != null) {
      for (Candidate candidate : node.candidates) {
        if (candidate.index() >= index) {
          break;
        }
        T earlier = entry(candidate.index());
        if (candidate.pattern().covers(pattern)
            && earlier.selector().coversConditionsOf(entry(index).selector())) {
          return Optional.of(earlier);
        }
      }
      node = segments.hasNext() ? node.children.get(segments.next()) : null;
    }
    return Optional.empty();
  }
}
