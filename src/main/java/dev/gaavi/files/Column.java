package dev.gaavi.files;

import static java.util.Objects.requireNonNull;

import dev.gaavi.definition.Spelling;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** What a sample shows of one field. */
final class Column {
  private static final int MOST_DISTINCT = 1000;

  final String name;
  // How often each label occurs, and how it was first written.
  private final Map<String, Integer> counts = new LinkedHashMap<>();
  private final Map<String, String> written = new HashMap<>();
  private int present;
  private int numbers;
  private boolean whole = true;
  private double least = Double.POSITIVE_INFINITY;
  private double greatest = Double.NEGATIVE_INFINITY;

  Column(String name) {
    this.name = name;
  }

  void add(String value) {
    double number = Spelling.number(value);
    if (Double.isNaN(number)) {
      return;
    }
    present++;
    String label = Spelling.label(value);
    if (counts.size() < MOST_DISTINCT || counts.containsKey(label)) {
      counts.merge(label, 1, Integer::sum);
      written.putIfAbsent(label, Spelling.identifier(value));
    }
    if (Double.isFinite(number)) {
      numbers++;
      whole &= number == Math.rint(number);
      least = Math.min(least, number);
      greatest = Math.max(greatest, number);
    }
  }

  boolean numeric() {
    return numbers > 0 && numbers >= 0.98 * present;
  }

  boolean withinUnit() {
    return numeric() && least >= 0 && greatest <= 1;
  }

  boolean binary() {
    return withinUnit() && whole;
  }

  int distinct() {
    return counts.size();
  }

  /** Whether nearly every row has its own value, as with ids, times and free text. */
  boolean unique() {
    return present >= 20 && counts.size() >= Math.min(MOST_DISTINCT, 0.9 * present);
  }

  /** Whether one of the words of its name, in snake or camel case, matches. */
  boolean named(String words) {
    return Stream.of(name.split("[^\\p{L}\\d]+|(?<=\\p{Ll})(?=\\p{Lu})"))
        .anyMatch(word -> word.toLowerCase(Locale.ROOT).matches(words));
  }

  /** Its values as written, in sorted order. */
  List<String> values() {
    return counts.keySet().stream()
        .sorted()
        .map(label -> requireNonNull(written.get(label)))
        .toList();
  }

  int count(String value) {
    return counts.getOrDefault(Spelling.label(value), 0);
  }
}
