package dev.oneport.restful.internal.template;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Finds every template that matches a path, visiting only branches that have matched so far. Filled
 * at start-up, then only read.
 */
final class TemplateTrie<V> {
  private static final class Node<V> {
    final Map<String, Node<V>> literals = new HashMap<>();
    final List<RegexBranch<V>> regexes = new ArrayList<>();
    final Map<Atom.Kind, Node<V>> wildcards = new EnumMap<>(Atom.Kind.class);
    final List<V> values = new ArrayList<>();
  }

  private record RegexBranch<V>(String expression, BoundedRegex regex, Node<V> node) {}

  private final Node<V> withoutVerb = new Node<>();
  private final Map<String, Node<V>> byVerb = new HashMap<>();
  private int maxAtoms;
  private int maxVerbColons; // With the leading one.

  void add(List<Atom> atoms, String verb, V value) {
    Node<V> node = withoutVerb;
    if (!verb.isEmpty()) {
      node = byVerb.computeIfAbsent(verb, unused -> new Node<>());
      maxVerbColons = Math.max(maxVerbColons, verb.split(":", -1).length);
    }
    for (Atom atom : atoms) {
      node = addChild(node, atom);
    }
    node.values.add(value);
    maxAtoms = Math.max(maxAtoms, atoms.size());
  }

  private Node<V> addChild(Node<V> node, Atom atom) {
    return switch (atom.kind()) {
      case LITERAL -> node.literals.computeIfAbsent(atom.text(), unused -> new Node<>());
      case REGEX -> addRegexChild(node, atom.text());
      case ONE, ONE_OR_MORE, ZERO_OR_MORE ->
          node.wildcards.computeIfAbsent(atom.kind(), unused -> new Node<>());
    };
  }

  private Node<V> addRegexChild(Node<V> node, String expression) {
    for (RegexBranch<V> branch : node.regexes) {
      if (branch.expression().equals(expression)) {
        return branch.node();
      }
    }
    Node<V> child = new Node<>();
    node.regexes.add(new RegexBranch<>(expression, new BoundedRegex(expression), child));
    return child;
  }

  /** Reports each match of a raw path that starts with a slash, in no particular order. */
  void find(String path, BiConsumer<V, Segments> found) {
    // One segment beyond the longest template shows that the path is longer still.
    int limit = maxAtoms + 1;
    walk(withoutVerb, new Segments(path, limit), 0, found);
    int lastSegment = path.lastIndexOf('/') + 1;
    int colon = path.length();
    for (int i = 0; i < maxVerbColons; i++) {
      colon = path.lastIndexOf(':', colon - 1);
      if (colon <= lastSegment) {
        return;
      }
      Node<V> top = byVerb.get(Segments.decodeOrEmpty(path.substring(colon + 1)));
      if (top != null) {
        walk(top, new Segments(path.substring(0, colon), limit), 0, found);
      }
    }
  }

  private void walk(Node<V> node, Segments segments, int index, BiConsumer<V, Segments> found) {
    report(node.wildcards.get(Atom.Kind.ZERO_OR_MORE), segments, found);
    if (index == segments.count()) {
      report(node, segments, found);
      return;
    }
    report(node.wildcards.get(Atom.Kind.ONE_OR_MORE), segments, found);
    if (segments.isEmpty(index)) {
      return;
    }
    Node<V> one = node.wildcards.get(Atom.Kind.ONE);
    if (one != null) {
      walk(one, segments, index + 1, found);
    }
    if (node.literals.isEmpty() && node.regexes.isEmpty()) {
      return;
    }
    String segment = segments.decoded(index);
    Node<V> literal = node.literals.get(segment);
    if (literal != null) {
      walk(literal, segments, index + 1, found);
    }
    for (RegexBranch<V> branch : node.regexes) {
      // Only a broken segment is empty here. It passes, so that its capture is answered with 400.
      if (segment.isEmpty() || branch.regex().matches(segment)) {
        walk(branch.node(), segments, index + 1, found);
      }
    }
  }

  private void report(@Nullable Node<V> node, Segments segments, BiConsumer<V, Segments> found) {
    if (node != null) {
      for (V value : node.values) {
        found.accept(value, segments);
      }
    }
  }
}
