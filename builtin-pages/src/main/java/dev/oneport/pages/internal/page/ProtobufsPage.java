package dev.oneport.pages.internal.page;

import com.google.protobuf.ByteString;
import com.google.protobuf.CodedOutputStream;
import com.google.protobuf.DescriptorProtos.ServiceDescriptorProto;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.GenericDescriptor;
import com.google.protobuf.Descriptors.ServiceDescriptor;
import dev.oneport.pages.internal.view.Block;
import dev.oneport.pages.internal.view.Content;
import dev.oneport.pages.internal.view.Form;
import dev.oneport.pages.internal.view.Table;
import dev.oneport.pages.internal.view.Unit;
import dev.oneport.pages.internal.view.View;
import dev.oneport.protocol.json.JsonCodec;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** {@code /protobufs[/FULLNAME]} and {@code /list}: what the user's services look like. */
public final class ProtobufsPage {
  private ProtobufsPage() {}

  public static View serve(PageRequest request) {
    Map<String, GenericDescriptor> reached = new TreeMap<>();
    userServices(request).forEach(service -> reach(service, reached));
    String name = request.rest();
    if (name.isEmpty()) {
      return new View("Protobufs")
          .control(Form.search("Search", request.text("search")))
          .add(table("definitions", reached.values()).search(request.text("search")));
    }
    GenericDescriptor found = reached.get(name);
    if (found == null) {
      throw PageRequest.notFound("service, message or enum is named", name);
    }
    View view = new View(name).add(Block.code("definition", ProtoText.of(found)));
    List<GenericDescriptor> used = usedBy(found).distinct().toList();
    return request.wantsHtml() && !used.isEmpty()
        ? view.add(table("uses", used).heading("Types that it uses"))
        : view;
  }

  /** brpc's ListResponse, whose field 1 repeats ServiceDescriptorProto. */
  public static Content list(PageRequest request) throws IOException {
    List<ServiceDescriptorProto> services =
        userServices(request).map(ServiceDescriptor::toProto).toList();
    String type = Objects.requireNonNullElse(request.controller().httpRequest().contentType(), "");
    if (type.toLowerCase(Locale.ROOT).matches("application/(x-)?proto(buf)?\\s*(;.*)?")) {
      ByteString.Output bytes = ByteString.newOutput();
      CodedOutputStream out = CodedOutputStream.newInstance(bytes);
      for (ServiceDescriptorProto service : services) {
        out.writeMessage(1, service);
      }
      out.flush();
      return new Content.Raw("application/proto", bytes.toByteString());
    }
    JsonCodec json = request.server().codecs().brpcJson().json();
    return Content.Raw.of(
        Content.Raw.JSON,
        services.stream()
            .map(json::toJson)
            .collect(Collectors.joining(",", "{\"service\":[", "]}")));
  }

  private static Stream<ServiceDescriptor> userServices(PageRequest request) {
    return request.served().userServices().stream().map(service -> service.rpc().descriptor());
  }

  private static void reach(GenericDescriptor start, Map<String, GenericDescriptor> reached) {
    Deque<GenericDescriptor> left = new ArrayDeque<>(List.of(start));
    while (!left.isEmpty()) {
      GenericDescriptor next = left.remove();
      if (reached.putIfAbsent(next.getFullName(), next) == null) {
        usedBy(next).forEach(left::add);
      }
    }
  }

  private static Stream<GenericDescriptor> usedBy(GenericDescriptor definition) {
    if (definition instanceof ServiceDescriptor service) {
      return service.getMethods().stream()
          .flatMap(method -> Stream.of(method.getInputType(), method.getOutputType()));
    }
    if (!(definition instanceof Descriptor message)) {
      return Stream.empty();
    }
    return message.getFields().stream()
        .map(field -> field.isMapField() ? field.getMessageType().findFieldByNumber(2) : field)
        .flatMap(field -> Stream.ofNullable(ProtoText.namedTypeOf(field)));
  }

  private static Table<GenericDescriptor> table(String key, Collection<GenericDescriptor> rows) {
    Table<GenericDescriptor> table =
        new Table<>(key, List.copyOf(rows)).textRecords(row -> row.getFullName() + "\n");
    table
        .column("name", "Name", Unit.TEXT, GenericDescriptor::getFullName)
        .style("code wrap")
        .html((row, html) -> html.link("protobufs/" + row.getFullName(), row.getFullName()));
    table
        .column("kind", "Kind", Unit.TEXT, ProtoText::keyword)
        .html((row, html) -> html.element("span", ProtoText.keyword(row), "class", "tag"));
    table.column("file", "File", Unit.TEXT, row -> row.getFile().getName()).style("minor dim");
    return table;
  }
}
