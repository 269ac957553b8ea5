package dev.oneport.protocol.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.Descriptors.EnumDescriptor;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The names and numbers of one enum type. Immutable. */
final class EnumPlan {
  final String fullName;
  final boolean isNullValue;
  final NameTable<Integer> numbersByName;
  private final int[] sortedNumbers;
  private final byte[][] quotedNames;

  EnumPlan(EnumDescriptor type) {
    Map<String, Integer> numbers = new HashMap<>();
    Map<Integer, byte[]> names = new TreeMap<>();
    for (EnumValueDescriptor value : type.getValues()) {
      numbers.put(value.getName(), value.getNumber());
      // Among aliases, the first one is written.
      names.putIfAbsent(value.getNumber(), ('"' + value.getName() + '"').getBytes(UTF_8));
    }
    fullName = type.getFullName();
    isNullValue = fullName.equals("google.protobuf.NullValue");
    numbersByName = new NameTable<>(numbers);
    sortedNumbers = names.keySet().stream().mapToInt(Integer::intValue).toArray();
    quotedNames = names.values().toArray(byte[][]::new);
  }

  /** Returns the JSON string for a declared number. */
  byte @Nullable [] quotedName(int number) {
    boolean dense = number >= 0 && number < sortedNumbers.length && sortedNumbers[number] == number;
    int index = dense ? number : Arrays.binarySearch(sortedNumbers, number);
    return index < 0 ? null : quotedNames[index];
  }
}
