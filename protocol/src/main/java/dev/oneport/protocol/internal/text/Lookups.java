package dev.oneport.protocol.internal.text;

import com.google.protobuf.Descriptors.FileDescriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.Descriptors.ServiceDescriptor;
import com.google.protobuf.Message;

/** Finds services, methods and prototypes, and says what there is when a name is wrong. */
public final class Lookups {
  private Lookups() {}

  /** {@code name} is short or full. */
  public static ServiceDescriptor service(FileDescriptor file, String name) {
    for (ServiceDescriptor service : file.getServices()) {
      if (service.getName().equals(name) || service.getFullName().equals(name)) {
        return service;
      }
    }
    throw new IllegalArgumentException(
        file.getName()
            + " has no service "
            + name
            + "; it has "
            + file.getServices().stream().map(ServiceDescriptor::getName).toList());
  }

  public static MethodDescriptor method(ServiceDescriptor service, String name) {
    MethodDescriptor method = service.findMethodByName(name);
    if (method == null) {
      throw new IllegalArgumentException(
          service.getFullName()
              + " has no method "
              + name
              + "; it has "
              + service.getMethods().stream().map(MethodDescriptor::getName).toList());
    }
    return method;
  }

  /** {@code advice} ends the message for a class that protoc did not write. */
  public static Message prototype(Class<? extends Message> type, String advice) {
    try {
      return (Message) type.getMethod("getDefaultInstance").invoke(null);
    } catch (ReflectiveOperationException e) {
      throw new IllegalArgumentException(
          type.getName() + " is not a generated message class; " + advice, e);
    }
  }
}
