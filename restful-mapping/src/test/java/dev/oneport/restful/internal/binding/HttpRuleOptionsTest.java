package dev.oneport.restful.internal.binding;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.Descriptors.FileDescriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.ExtensionRegistry;
import dev.oneport.restful.HttpRule;
import dev.oneport.restful.proto.LegacyProto;
import java.util.List;
import org.junit.jupiter.api.Test;

class HttpRuleOptionsTest {
  private static final List<HttpRule> UNION =
      List.of(
          HttpRule.get("/same/{id}"),
          HttpRule.custom("HEAD", "/google"),
          HttpRule.delete("/trpc").withResponseBody("id"),
          HttpRule.put("/v2").withBody("*"));

  private static MethodDescriptor method(FileDescriptor file, String name) {
    return file.getServices().get(0).findMethodByName(name);
  }

  @Test
  void readsParsedExtensions() {
    MethodDescriptor method = method(LegacyProto.getDescriptor(), "Everywhere");
    assertThat(method.getOptions().getAllFields()).hasSize(3);
    assertThat(HttpRuleOptions.read(method)).isEqualTo(UNION);
  }

  @Test
  void readsUnknownFieldsEvenWithoutTheImports() throws Exception {
    FileDescriptorProto bare =
        FileDescriptorProto.parseFrom(
                LegacyProto.getDescriptor().toProto().toByteString(),
                ExtensionRegistry.getEmptyRegistry())
            .toBuilder()
            .clearDependency()
            .clearExtension()
            .build();
    MethodDescriptor method =
        method(FileDescriptor.buildFrom(bare, new FileDescriptor[0]), "Everywhere");
    assertThat(method.getOptions().getAllFields()).isEmpty();
    assertThat(HttpRuleOptions.read(method)).isEqualTo(UNION);
  }

  @Test
  void findsNothingWithoutAnOption() {
    assertThat(HttpRuleOptions.read(method(LegacyProto.getDescriptor(), "Plain"))).isEmpty();
  }

  @Test
  void skipsAnUnrelatedOptionThatHasTheSameNumber() throws Exception {
    FileDescriptor legacy = LegacyProto.getDescriptor();
    FileDescriptorProto.Builder changed = legacy.toProto().toBuilder();
    changed.getExtensionBuilder(0).setTypeName(".restful.test.Legacy");
    FileDescriptor file =
        FileDescriptor.buildFrom(
            changed.build(), legacy.getDependencies().toArray(FileDescriptor[]::new));
    assertThat(HttpRuleOptions.read(method(file, "Everywhere")))
        .extracting(HttpRule::path)
        .containsExactly("/same/{id}", "/google", "/v2");
  }

  @Test
  void aMalformedOptionNamesItsMethod() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> HttpRuleOptions.read(method(LegacyProto.getDescriptor(), "Nested")))
        .withMessageContainingAll("restful.test.LegacyService.Nested", "are nested");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> HttpRuleOptions.read(method(LegacyProto.getDescriptor(), "Pathless")))
        .withMessageContainingAll("restful.test.LegacyService.Pathless", "has no path");
  }
}
