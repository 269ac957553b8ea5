package dev.oneport.examples;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** Holds the arrows of docs/architecture.md. */
class ArchitectureTest {
  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .withImportOption(
              location ->
                  !location.contains("/dev/oneport/testing/") && !location.contains("/proto/"))
          .importPackages("dev.oneport");

  private static final Map<String, Set<String>> MAY_USE =
      Map.of(
          "bvar", Set.of(),
          "restful", Set.of(),
          "protocol", Set.of("bvar"),
          "http", Set.of("bvar", "restful", "protocol"),
          "pages", Set.of("bvar", "restful", "protocol", "http"),
          "server", Set.of("bvar", "restful", "protocol", "http", "pages"),
          "client", Set.of("bvar", "protocol", "http"));

  @Test
  void modulesUseOnlyThoseBelowThem() {
    MAY_USE.forEach(
        (module, allowed) -> {
          String[] forbidden =
              MAY_USE.keySet().stream()
                  .filter(other -> !other.equals(module) && !allowed.contains(other))
                  .map(ArchitectureTest::root)
                  .toArray(String[]::new);
          noClasses()
              .that()
              .resideInAPackage(root(module))
              .should()
              .dependOnClassesThat()
              .resideInAnyPackage(forbidden)
              .check(PRODUCT);
        });
  }

  @Test
  void packagesFormNoCycle() {
    slices().matching("dev.oneport.(**)").should().beFreeOfCycles().check(PRODUCT);
  }

  @Test
  void librariesStayWhereTheyBelong() {
    noClasses()
        .that()
        .resideInAnyPackage(root("bvar"), root("restful"))
        .should()
        .dependOnClassesThat()
        .resideInAPackage("io.netty..")
        .check(PRODUCT);
    noClasses()
        .that()
        .haveNameNotMatching(".*\\.Json(Reader|Writer)")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("com.jsoniter..")
        .check(PRODUCT);
    noClasses()
        .that()
        .resideInAnyPackage(
            MAY_USE.keySet().stream().map(ArchitectureTest::root).toArray(String[]::new))
        .should()
        .dependOnClassesThat()
        .resideInAPackage("io.grpc..")
        .check(PRODUCT);
  }

  @Test
  void examplesUseOnlyThePublicApi() {
    noClasses()
        .that()
        .resideInAPackage(root("examples"))
        .should()
        .dependOnClassesThat()
        .resideInAPackage("dev.oneport..internal..")
        .check(PRODUCT);
  }

  private static String root(String module) {
    return "dev.oneport." + module + "..";
  }
}
