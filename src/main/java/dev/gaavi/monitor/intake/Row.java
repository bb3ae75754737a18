package dev.gaavi.monitor.intake;

import dev.gaavi.definition.Amount;
import dev.gaavi.definition.Spelling;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The fields of one observation that a monitor reads, each in a numbered slot. Readers fill the
 * same row again and again, so that nothing is allocated for a number.
 */
public final class Row {
  /** Longer integers, such as ids, would lose digits as doubles, and are kept as text. */
  private static final long EXACT = 1_000_000_000_000_000L;

  private final Map<String, Integer> slots = new LinkedHashMap<>();
  // A slot holds text if it has any, and otherwise a number, where NaN is missing.
  private double[] numbers = new double[0];
  private @Nullable String[] texts = new String[0];

  /** The slot of a field, which is added if it is new. */
  public int slot(String field) {
    int slot = slots.computeIfAbsent(field, ignored -> slots.size());
    if (slot == numbers.length) {
      numbers = Arrays.copyOf(numbers, slot + 1);
      texts = Arrays.copyOf(texts, slot + 1);
      numbers[slot] = Double.NaN;
    }
    return slot;
  }

  /** The fields in the order of their slots. */
  public List<String> fields() {
    return List.copyOf(slots.keySet());
  }

  public int size() {
    return numbers.length;
  }

  public void clear() {
    Arrays.fill(numbers, Double.NaN);
    Arrays.fill(texts, null);
  }

  /** Copies every slot into two larger arrays, from {@code start} on. */
  public void copyTo(double[] allNumbers, @Nullable String[] allTexts, int start) {
    System.arraycopy(numbers, 0, allNumbers, start, numbers.length);
    System.arraycopy(texts, 0, allTexts, start, texts.length);
  }

  public void copyFrom(double[] allNumbers, @Nullable String[] allTexts, int start) {
    System.arraycopy(allNumbers, start, numbers, 0, numbers.length);
    System.arraycopy(allTexts, start, texts, 0, texts.length);
  }

  public void set(int slot, double number) {
    numbers[slot] = number;
    texts[slot] = null;
  }

  public void setWhole(int slot, long number) {
    if (number < EXACT && number > -EXACT) {
      set(slot, (double) number);
    } else {
      set(slot, Long.toString(number));
    }
  }

  public void set(int slot, String text) {
    texts[slot] = text;
  }

  /** NaN when the field is missing, and infinite when it holds anything but a finite number. */
  public double number(int slot) {
    String text = texts[slot];
    return text == null ? numbers[slot] : Spelling.number(text);
  }

  public boolean isText(int slot) {
    return texts[slot] != null;
  }

  /** The currency that the value is written in, or empty. */
  String currency(int slot) {
    String text = texts[slot];
    return text == null ? "" : Amount.parse(Spelling.trim(text)).map(Amount::currency).orElse("");
  }

  /** The value as it was written, or empty. */
  public String text(int slot) {
    String text = texts[slot];
    return text != null ? text : Double.isNaN(numbers[slot]) ? "" : Spelling.of(numbers[slot]);
  }

  /** The value in the form in which categories are compared. */
  public String label(int slot) {
    return texts[slot] == null ? text(slot) : Spelling.label(text(slot));
  }
}
