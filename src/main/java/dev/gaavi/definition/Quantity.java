package dev.gaavi.definition;

/** A number, or a field that holds one on each row. */
public sealed interface Quantity {
  /** The same number for every row. */
  record Fixed(double value) implements Quantity {}

  /** The number in a field. */
  record FromField(String field) implements Quantity {}
}
