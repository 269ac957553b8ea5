package dev.oneport.protocol.json;

import com.google.protobuf.Descriptors.Descriptor;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The fields of a message type with its known extensions, by number and by key. Immutable. */
final class MessagePlan {
  final String fullName;
  final JsonForm form;
  final FieldPlan[] fields; // By ascending number.
  final FieldPlan[] requiredFields;
  final int oneofCount;

  private final int[] numbers;
  private final NameTable<FieldPlan> declaredFirst;
  private final NameTable<FieldPlan> lowerCamelFirst;
  private final Map<String, String> keysByFoldedKey = new HashMap<>();

  MessagePlan(Descriptor type, FieldPlan[] fields) {
    this.fields = fields;
    fullName = type.getFullName();
    form = JsonForm.of(type);
    oneofCount = type.getRealOneofs().size();
    requiredFields = Arrays.stream(fields).filter(f -> f.isRequired).toArray(FieldPlan[]::new);
    numbers = Arrays.stream(fields).mapToInt(f -> f.descriptor.getNumber()).toArray();

    // One field's json_name can be another's declared name; the style's own spelling then wins.
    Map<String, FieldPlan> keys = new HashMap<>();
    putKeys(keys, field -> field.name);
    putKeys(keys, field -> field.lowerCamelKey);
    putKeys(keys, field -> field.declaredKey);
    declaredFirst = new NameTable<>(keys);
    putKeys(keys, field -> field.lowerCamelKey);
    lowerCamelFirst = new NameTable<>(keys);
    keys.keySet().forEach(key -> keysByFoldedKey.put(fold(key), key));
  }

  /** Struct is a map inside, but stands for a JSON object and nothing else. */
  boolean isStructEntry() {
    return fullName.equals("google.protobuf.Struct.FieldsEntry");
  }

  @Nullable FieldPlan findByNumber(int number) {
    boolean dense = number >= 1 && number <= numbers.length && numbers[number - 1] == number;
    int index = dense ? number - 1 : Arrays.binarySearch(numbers, number);
    return index < 0 ? null : fields[index];
  }

  /** Finds the field, in either spelling, for the key that {@code json} has just read. */
  @Nullable FieldPlan findByKey(JsonReader json, JsonStyle style) {
    return (style.lowerCamelNames() ? lowerCamelFirst : declaredFirst).find(json);
  }

  /** Returns the valid key that differs from this one only by case or surrounding spaces. */
  @Nullable String probablyMeant(String unknownKey) {
    return keysByFoldedKey.get(fold(unknownKey));
  }

  private void putKeys(Map<String, FieldPlan> keys, Function<FieldPlan, String> spelling) {
    for (FieldPlan field : fields) {
      keys.put(spelling.apply(field), field);
    }
  }

  private static String fold(String key) {
    int from = 0;
    int to = key.length();
    while (from < to && isInvisible(key.charAt(from))) {
      from++;
    }
    while (from < to && isInvisible(key.charAt(to - 1))) {
      to--;
    }
    // Not String.toLowerCase, which takes quadratic time on some non-ASCII text.
    char[] folded = new char[to - from];
    for (int i = 0; i < folded.length; i++) {
      folded[i] = Character.toLowerCase(key.charAt(from + i));
    }
    return new String(folded);
  }

  private static boolean isInvisible(char c) {
    return Character.isWhitespace(c)
        || Character.isSpaceChar(c)
        || Character.getType(c) == Character.FORMAT;
  }
}
