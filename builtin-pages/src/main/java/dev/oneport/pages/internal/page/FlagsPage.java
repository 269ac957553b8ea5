package dev.oneport.pages.internal.page;

import dev.oneport.bvar.Flag;
import dev.oneport.pages.internal.view.Block;
import dev.oneport.pages.internal.view.Form;
import dev.oneport.pages.internal.view.Html;
import dev.oneport.pages.internal.view.Table;
import dev.oneport.pages.internal.view.Unit;
import dev.oneport.pages.internal.view.Values;
import dev.oneport.pages.internal.view.View;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.text.Excerpt;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** {@code /flags[/FILTER]} and {@code /flags/NAME?setvalue=V}. */
public final class FlagsPage {
  private static final Logger LOG = LoggerFactory.getLogger(FlagsPage.class);
  private static final String CHANGING = "Changing flags";

  private FlagsPage() {}

  public static View serve(PageRequest request) {
    if (request.has("setvalue") && !request.has("withform")) {
      String name = request.rest();
      Flag<?> flag = Flag.find(name).orElseThrow(() -> PageRequest.notFound("flag is named", name));
      set(request, flag, request.text("setvalue"));
      String value = Values.text(request.text("setvalue"));
      return new View("Flags").add(Block.message("result", "Set `" + name + "' to " + value));
    }
    Table<Flag<?>> table =
        new Table<>("flags", Flag.list(request.rest())).keyedBy(Flag::name).spacedBars();
    table.column("name", "Name", Unit.TEXT, Flag::name).style("code");
    table.column("", "", Unit.TEXT, flag -> flag.name() + " (R)").text("Name");
    table
        .column("value", "Value", Unit.TEXT, Flag::get)
        .html((flag, html) -> writeEditor(flag, request.adminAllowed(), html));
    table.column("", "", Unit.TEXT, FlagsPage::valueWithDefault).text("Value");
    table
        .column("default", "Default", Unit.TEXT, Flag::defaultValue)
        .style("minor code")
        .html((flag, html) -> html.text(Values.text(flag.defaultValue())));
    table
        .column("description", "Description", Unit.TEXT, Flag::description)
        .style("prose")
        .text("Description");
    table.column("accepts", "", Unit.TEXT, Flag::accepts);
    table
        .column("defined_at", "Defined at", Unit.TEXT, Flag::definedAt)
        .style("minor dim")
        .text("Defined At");
    View view = new View("Flags").live().control(Form.search("Search", request.text("search")));
    if (!request.adminAllowed()) {
      view.add(Block.note(PageRequest.adminHint(CHANGING) + "."));
    }
    return view.add(table.search(request.text("search")));
  }

  /** Changes a flag if the request may, and logs who did. */
  static void set(PageRequest request, Flag<?> flag, String value) {
    request.requireAdmin(CHANGING);
    try {
      flag.setFromText(value);
    } catch (IllegalArgumentException e) {
      throw new RpcException(ErrorCode.PERMISSION_DENIED, Excerpt.of("The " + e.getMessage(), 400));
    }
    LOG.info(
        "{} set the flag {} to {}",
        request.controller().remoteAddress(),
        flag.name(),
        Excerpt.of(value));
  }

  private static boolean isChanged(Flag<?> flag) {
    return !flag.get().equals(flag.defaultValue());
  }

  private static String valueWithDefault(Flag<?> flag) {
    return flag.get() + (isChanged(flag) ? " (default:" + flag.defaultValue() + ")" : "");
  }

  private static void writeEditor(Flag<?> flag, boolean editable, Html html) {
    String value = flag.get().toString();
    String style = isChanged(flag) ? "changed" : "default";
    if (!editable) {
      html.element("code", Values.text(value), "class", style);
      return;
    }
    String action = html.url("flags/" + flag.name());
    html.open("form", "class", "setter " + style, "action", action, "title", flag.accepts());
    if (flag.get() instanceof Boolean on) {
      html.single("input", "type", "hidden", "name", "setvalue", "value", String.valueOf(!on));
      html.element(
          "button", "", "role", "switch", "aria-checked", value, "aria-label", flag.name());
      html.element("code", value);
    } else {
      html.single("input", "name", "setvalue", "value", value, "aria-label", flag.name());
      html.element("button", "Set");
    }
    html.close();
  }
}
