package dev.oneport.pages;

import static java.util.Objects.requireNonNull;

import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Which built-in pages a server has, where they are, and what they may do. Immutable.
 *
 * <pre>{@code
 * PageOptions.DEFAULT.withPrefix("/admin").without(Page.THREADS).withVersion("1.4.2")
 * }</pre>
 */
public final class PageOptions {
  /** Every page, at the root. Admin actions work only on the internal port. */
  public static final PageOptions DEFAULT = new PageOptions("", Set.of(), null, null, false);

  private final String prefix;
  private final Set<Page> off;
  private final @Nullable String version;
  private final @Nullable HealthReporter healthReporter;
  private final boolean adminActions;

  private PageOptions(
      String prefix,
      Set<Page> off,
      @Nullable String version,
      @Nullable HealthReporter healthReporter,
      boolean adminActions) {
    this.prefix = prefix;
    this.off = off;
    this.version = version;
    this.healthReporter = healthReporter;
    this.adminActions = adminActions;
  }

  /** Returns a copy with all pages below a path such as {@code /admin}. */
  public PageOptions withPrefix(String path) {
    String bare = path.endsWith("/") ? path.substring(0, path.length() - 1) : path;
    if (!bare.matches("(/[\\w~-][\\w.~-]*)*")) {
      throw new IllegalArgumentException(
          "The pages' prefix must be a path such as /admin, of letters, digits and -_.~; got \""
              + path
              + '"');
    }
    return new PageOptions(bare, off, version, healthReporter, adminActions);
  }

  /** Returns a copy without these pages, whose paths are then free for your own routes. */
  public PageOptions without(Page... pages) {
    Set<Page> more = new HashSet<>(off);
    more.addAll(List.of(pages));
    return new PageOptions(prefix, Set.copyOf(more), version, healthReporter, adminActions);
  }

  /** Returns a copy with only these pages, or with none at all. */
  public PageOptions withOnly(Page... pages) {
    Set<Page> others = EnumSet.allOf(Page.class);
    List.of(pages).forEach(others::remove);
    return new PageOptions(prefix, Set.copyOf(others), version, healthReporter, adminActions);
  }

  /** Returns a copy whose {@code /version} is this text, and not the names of the services. */
  public PageOptions withVersion(String text) {
    return new PageOptions(prefix, off, requireNonNull(text, "text"), healthReporter, adminActions);
  }

  /** Returns a copy whose {@code /health} asks the reporter. */
  public PageOptions withHealthReporter(HealthReporter reporter) {
    return new PageOptions(
        prefix, off, version, requireNonNull(reporter, "reporter"), adminActions);
  }

  /**
   * Returns a copy that says whether anybody who reaches the pages on the main port may change
   * flags, take profiles and dump threads. On the internal port they always may.
   */
  public PageOptions withAdminActions(boolean allowed) {
    return new PageOptions(prefix, off, version, healthReporter, allowed);
  }

  /** Returns the prefix without a trailing slash, so the empty string for the root. */
  public String prefix() {
    return prefix;
  }

  /** Returns whether a page is on. */
  public boolean serves(Page page) {
    return !off.contains(page);
  }

  /** Returns the version, or null if none was set. */
  public @Nullable String version() {
    return version;
  }

  /** Returns the health reporter, or null if none was set. */
  public @Nullable HealthReporter healthReporter() {
    return healthReporter;
  }

  /** Returns whether admin actions are allowed on the main port. */
  public boolean adminActions() {
    return adminActions;
  }
}
