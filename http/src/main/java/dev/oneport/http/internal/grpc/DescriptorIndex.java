package dev.oneport.http.internal.grpc;

import com.google.protobuf.Descriptors;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.FileDescriptor;
import com.google.protobuf.Descriptors.ServiceDescriptor;
import dev.oneport.protocol.internal.service.ServerService;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The proto files of some services and all that they import, by name and symbol. Immutable. */
final class DescriptorIndex {
  private final Map<String, FileDescriptor> byName = new HashMap<>();
  private final Map<String, FileDescriptor> bySymbol = new HashMap<>();

  /** Has an entry for every message type. */
  private final Map<String, SortedMap<Integer, FileDescriptor>> extensions = new HashMap<>();

  DescriptorIndex(List<ServerService> services) {
    Set<FileDescriptor> files = new LinkedHashSet<>();
    services.forEach(service -> collect(service.rpc().descriptor().getFile(), files));
    files.forEach(this::addFile);
  }

  /** Returns a file, and then everything that it imports. */
  static Set<FileDescriptor> withImports(FileDescriptor file) {
    Set<FileDescriptor> files = new LinkedHashSet<>();
    collect(file, files);
    return files;
  }

  @Nullable FileDescriptor fileNamed(String name) {
    return byName.get(name);
  }

  @Nullable FileDescriptor fileWith(String symbol) {
    return bySymbol.get(symbol);
  }

  /** Returns the files that extend a type by field number, or null if the type is unknown. */
  @Nullable SortedMap<Integer, FileDescriptor> extensionsOf(String type) {
    return extensions.get(type);
  }

  private static void collect(FileDescriptor file, Set<FileDescriptor> files) {
    if (files.add(file)) {
      file.getDependencies().forEach(imported -> collect(imported, files));
    }
  }

  private void addFile(FileDescriptor file) {
    byName.putIfAbsent(file.getName(), file);
    file.getMessageTypes().forEach(this::addMessage);
    file.getEnumTypes().forEach(this::addSymbol);
    file.getExtensions().forEach(this::addExtension);
    for (ServiceDescriptor service : file.getServices()) {
      addSymbol(service);
      service.getMethods().forEach(this::addSymbol);
    }
  }

  private void addMessage(Descriptor type) {
    addSymbol(type);
    extensionTable(type);
    type.getFields().forEach(this::addSymbol);
    type.getNestedTypes().forEach(this::addMessage);
    type.getEnumTypes().forEach(this::addSymbol);
    type.getExtensions().forEach(this::addExtension);
  }

  private void addExtension(FieldDescriptor extension) {
    addSymbol(extension);
    extensionTable(extension.getContainingType()).put(extension.getNumber(), extension.getFile());
  }

  private SortedMap<Integer, FileDescriptor> extensionTable(Descriptor type) {
    return extensions.computeIfAbsent(type.getFullName(), name -> new TreeMap<>());
  }

  private void addSymbol(Descriptors.GenericDescriptor symbol) {
    bySymbol.putIfAbsent(symbol.getFullName(), symbol.getFile());
  }
}
