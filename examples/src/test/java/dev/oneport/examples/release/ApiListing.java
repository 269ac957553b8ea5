package dev.oneport.examples.release;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.source.util.JavacTask;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.lang.model.element.Element;
import javax.lang.model.element.ElementKind;
import javax.lang.model.element.ExecutableElement;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.TypeElement;
import javax.lang.model.element.VariableElement;
import javax.lang.model.type.TypeMirror;
import javax.lang.model.util.Elements;
import javax.tools.JavaCompiler;
import javax.tools.StandardJavaFileManager;
import javax.tools.ToolProvider;

/** The public API as javac sees it: a line for each type and member. */
final class ApiListing {
  final List<String> lines = new ArrayList<>();
  final List<String> undocumented = new ArrayList<>();
  final List<String> leaks = new ArrayList<>();

  private final Elements elements;

  ApiListing() throws IOException {
    JavaCompiler javac = ToolProvider.getSystemJavaCompiler();
    try (StandardJavaFileManager files = javac.getStandardFileManager(null, null, UTF_8)) {
      List<Path> sources =
          Project.apiSources().stream()
              .filter(file -> !file.endsWith("package-info.java"))
              .toList();
      List<String> options =
          List.of("-proc:none", "-classpath", System.getProperty("java.class.path"));
      JavacTask task =
          (JavacTask)
              javac.getTask(
                  null, files, null, options, null, files.getJavaFileObjectsFromPaths(sources));
      elements = task.getElements();
      sources.stream()
          .map(ApiListing::className)
          .sorted()
          .forEach(name -> visit(elements.getTypeElement(name), ""));
    }
  }

  private static String className(Path source) {
    return source.toString().replaceAll(".*/src/main/java/|\\.java$", "").replace('/', '.');
  }

  private void visit(Element element, String indent) {
    if (!element.getModifiers().contains(Modifier.PUBLIC)
        && !element.getModifiers().contains(Modifier.PROTECTED)) {
      return;
    }
    if (isImplied(element)) {
      return;
    }
    String signature = signature(element);
    String place = element.getEnclosingElement() + ": " + signature;
    if (signature.contains(".internal.")) {
      leaks.add(place);
    }
    if (elements.getDocComment(element) == null
        && element.getAnnotation(Override.class) == null
        && element.getEnclosingElement().getKind() != ElementKind.RECORD) {
      undocumented.add(place);
    }
    String brief = signature.replaceAll("\\b(?:[a-z]\\w*\\.)+(?=[A-Z@])", "");
    if (element instanceof TypeElement type) {
      lines.add(type.getQualifiedName() + ": " + brief);
      type.getEnclosedElements().stream()
          .sorted(
              Comparator.comparing((Element member) -> member instanceof TypeElement)
                  .thenComparing(member -> member.getSimpleName() + signature(member)))
          .forEach(member -> visit(member, "  "));
    } else {
      lines.add(indent + brief);
    }
  }

  /** Every enum has these, and every object. */
  private static boolean isImplied(Element member) {
    String name = member.getSimpleName().toString();
    boolean ofEnum =
        member.getEnclosingElement().getKind() == ElementKind.ENUM
            && Set.of("values", "valueOf").contains(name);
    return member.getKind() == ElementKind.METHOD
        && (ofEnum || Set.of("equals", "hashCode", "toString").contains(name));
  }

  private static String signature(Element element) {
    StringJoiner words = new StringJoiner(" ");
    element.getModifiers().stream()
        .filter(modifier -> modifier != Modifier.PUBLIC && modifier != Modifier.SYNCHRONIZED)
        .sorted()
        .forEach(modifier -> words.add(modifier.toString()));
    if (element instanceof TypeElement type) {
      words.add(type.getKind().toString().toLowerCase(Locale.ROOT));
      Stream.concat(Stream.of(type.getSuperclass()), type.getInterfaces().stream())
          .map(ApiListing::plain)
          .filter(parent -> !parent.matches("none|java\\.lang\\.(Object|Record|Enum<.*)"))
          .forEach(parent -> words.add("is " + parent));
    } else if (element instanceof ExecutableElement method) {
      String parameters =
          method.getParameters().stream()
              .map(VariableElement::asType)
              .map(ApiListing::plain)
              .collect(Collectors.joining(", "));
      words.add(
          method.getKind() == ElementKind.CONSTRUCTOR
              ? "new"
              : plain(method.getReturnType()) + " " + method.getSimpleName());
      return words
          + "("
          + (method.isVarArgs() ? parameters.replaceAll("\\[]$", "...") : parameters)
          + ")";
    } else {
      words.add(plain(element.asType()) + " " + element.getSimpleName());
    }
    return words.toString();
  }

  /** JDKs print type annotations in different places. */
  private static String plain(TypeMirror type) {
    return type.toString().replaceAll(" ?@[\\w.]+ (?=\\[)|@[\\w.]+ ", "").replace("...", "[]");
  }
}
