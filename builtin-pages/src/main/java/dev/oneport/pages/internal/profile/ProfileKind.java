package dev.oneport.pages.internal.profile;

import dev.oneport.pages.internal.view.Unit;

/** What a profile weighs its stacks by. */
public enum ProfileKind {
  CPU("Sampled CPU time in Java code", Unit.MICROS),
  HEAP("Sampled heap allocations", Unit.BYTES),
  CONTENTION("Time spent waiting for monitors and locks", Unit.MICROS);

  public final String description;
  public final Unit unit;

  ProfileKind(String description, Unit unit) {
    this.description = description;
    this.unit = unit;
  }
}
