package dev.oneport.restful.internal.template;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.oneport.restful.internal.BindingException;
import dev.oneport.restful.internal.PercentCoding;
import dev.oneport.restful.internal.template.PathTemplate.Variable;
import java.util.ArrayList;
import java.util.List;

/** A template being assembled, with the checks that hold in both syntaxes. */
final class TemplateParts {
  private final String text;
  private final List<Atom> atoms = new ArrayList<>();
  private final List<Variable> variables = new ArrayList<>();

  TemplateParts(String text) {
    this.text = text;
  }

  int atomCount() {
    return atoms.size();
  }

  void add(Atom atom) {
    if (!atoms.isEmpty() && atoms.get(atoms.size() - 1).takesRest()) {
      throw invalid("goes on after a wildcard that takes the rest of the path; put that one last");
    }
    atoms.add(atom);
  }

  void addLiteral(String literal) {
    add(new Atom(Atom.Kind.LITERAL, decode(literal)));
  }

  /** Names the atoms that were added since there were {@code start} of them. */
  void capture(String name, int start) {
    if (variables.stream().anyMatch(variable -> variable.name().equals(name))) {
      throw invalid("captures \"" + name + "\" twice; rename or remove one");
    }
    variables.add(new Variable(name, start, atoms.size()));
  }

  PathTemplate build(String verb, int rootLength) {
    return new PathTemplate(text, atoms, variables, decode(verb), rootLength);
  }

  /** Returns the failure to throw; {@code problem} continues a sentence about the template. */
  IllegalArgumentException invalid(String problem) {
    return new IllegalArgumentException("Path \"" + text + "\" " + problem);
  }

  private String decode(String literal) {
    try {
      return PercentCoding.decodePath(new String(literal.getBytes(UTF_8), ISO_8859_1));
    } catch (BindingException e) {
      throw invalid("cannot be decoded. " + e.getMessage());
    }
  }

  static boolean isAsciiLetter(int c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
  }

  /** Returns whether {@code c} is an ASCII letter or digit, or one of {@code punctuation}. */
  static boolean isAlphanumericOr(String punctuation, int c) {
    return isAsciiLetter(c) || (c >= '0' && c <= '9') || punctuation.indexOf(c) >= 0;
  }
}
