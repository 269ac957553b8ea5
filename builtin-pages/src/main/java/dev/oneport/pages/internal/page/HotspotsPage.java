package dev.oneport.pages.internal.page;

import dev.oneport.pages.internal.profile.FlameGraph;
import dev.oneport.pages.internal.profile.Profile;
import dev.oneport.pages.internal.profile.ProfileKind;
import dev.oneport.pages.internal.profile.Profiler;
import dev.oneport.pages.internal.view.Block;
import dev.oneport.pages.internal.view.Form;
import dev.oneport.pages.internal.view.Table;
import dev.oneport.pages.internal.view.Unit;
import dev.oneport.pages.internal.view.View;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.RpcException;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CountDownLatch;

/** {@code /hotspots/{cpu,heap,contention}?seconds=N}: a profile, as a flame graph. */
public final class HotspotsPage {
  private static final String PROFILING = "Profiling";
  private static final int TOP_FRAMES = 25;

  private HotspotsPage() {}

  public static View serve(PageRequest request) throws IOException, InterruptedException {
    int seconds = (int) request.number("seconds", 5, 1, 60);
    View view = new View("Hotspots");
    if (request.adminAllowed()) {
      String[] lengths = {"2", "2 s", "5", "5 s", "10", "10 s", "30", "30 s", "60", "60 s"};
      view.control(
          new Form("hotspots/cpu")
              .choice("seconds", "How long to record", Integer.toString(seconds), lengths)
              .button("CPU", "hotspots/cpu")
              .button("Allocations", "hotspots/heap")
              .button("Locks", "hotspots/contention"));
    }
    if (request.rest().isEmpty()) {
      return request.adminAllowed()
          ? view.add(kinds())
          : view.add(Block.message("result", PageRequest.adminHint(PROFILING) + ".\n"));
    }
    ProfileKind kind =
        switch (request.rest()) {
          case "cpu" -> ProfileKind.CPU;
          case "heap", "growth" -> ProfileKind.HEAP;
          case "contention" -> ProfileKind.CONTENTION;
          default -> throw PageRequest.notFound("profile is named", request.rest());
        };
    request.requireAdmin(PROFILING);
    if (ModuleLayer.boot().findModule("jdk.jfr").isEmpty()) {
      throw new RpcException(ErrorCode.UNIMPLEMENTED, "Profiling needs the JDK's module jdk.jfr");
    }
    CountDownLatch stop = new CountDownLatch(1);
    request.controller().onCancel(stop::countDown);
    request.controller().onDrain(stop::countDown);
    Profile profile = Profiler.record(kind, seconds, stop);
    view.add(Block.note(kind.description + ", over " + seconds + " s: " + total(kind, profile)));
    return view.add(new FlameGraph(profile, kind.unit)).add(topFrames(kind, profile));
  }

  private static String total(ProfileKind kind, Profile profile) {
    return kind.unit.format((double) profile.total()) + " in all.";
  }

  private static Table<ProfileKind> kinds() {
    Table<ProfileKind> table =
        new Table<>("profiles", List.of(ProfileKind.values()))
            .textRecords(kind -> path(kind) + " : " + kind.description + "\n");
    table
        .column("path", "Profile", Unit.TEXT, HotspotsPage::path)
        .style("code")
        .html((kind, html) -> html.link(path(kind), path(kind)));
    table.column("description", "Shows", Unit.TEXT, kind -> kind.description).style("prose");
    return table;
  }

  private static String path(ProfileKind kind) {
    return "hotspots/" + kind.name().toLowerCase(Locale.ROOT);
  }

  private static Table<Profile.Frame> topFrames(ProfileKind kind, Profile profile) {
    double percent = 100.0 / Math.max(profile.total(), 1);
    Table<Profile.Frame> table =
        new Table<>("top", profile.heaviestFrames(TOP_FRAMES))
            .heading("Heaviest frames")
            .whenEmpty("Nothing of this kind happened while recording.");
    table.column("frame", "Frame", Unit.TEXT, Profile.Frame::name).style("code wrap");
    table.column("self", "Itself", kind.unit, Profile.Frame::self).style("strong");
    table.column("", "Share", Unit.PERCENT, frame -> frame.self() * percent);
    table.column("total", "With callees", kind.unit, Profile.Frame::total).style("minor");
    return table;
  }
}
