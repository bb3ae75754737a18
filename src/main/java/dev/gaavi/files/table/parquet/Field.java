package dev.gaavi.files.table.parquet;

import dev.gaavi.files.table.Table;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;
import org.apache.parquet.format.ConvertedType;
import org.apache.parquet.format.FieldRepetitionType;
import org.apache.parquet.format.LogicalType;
import org.apache.parquet.format.SchemaElement;

/**
 * A node of a file's schema. Its values are stored in the leaves from {@code firstLeaf} up to
 * {@code endLeaf}.
 *
 * @param definition how many fields on its path are optional or repeated
 * @param repetition how many of them are repeated
 */
record Field(
    SchemaElement element,
    List<String> path,
    int definition,
    int repetition,
    int firstLeaf,
    int endLeaf,
    List<Field> children) {

  /** The root, from the footer's list, which is in depth-first order. */
  static Field root(List<SchemaElement> schema, String file) {
    if (schema.size() > Table.MOST_COLUMNS) {
      throw Table.tooComplex(file);
    }
    Iterator<SchemaElement> rest = schema.iterator();
    return grown(new Field(rest.next(), List.of(), 0, 0, 0, 0, List.of()), rest, file);
  }

  private static Field grown(Field bare, Iterator<SchemaElement> rest, String file) {
    if (bare.path.size() > Table.DEEPEST) {
      throw Table.tooComplex(file);
    }
    List<Field> children = new ArrayList<>();
    int end = bare.firstLeaf + (bare.isLeaf() ? 1 : 0);
    for (int i = 0; i < bare.element.getNum_children(); i++) {
      Field child = grown(bare.child(rest.next(), end), rest, file);
      end = child.endLeaf;
      if (child.endLeaf > child.firstLeaf) {
        children.add(child);
      }
    }
    return new Field(
        bare.element, bare.path, bare.definition, bare.repetition, bare.firstLeaf, end, children);
  }

  private Field child(SchemaElement child, int leaf) {
    FieldRepetitionType kind = child.getRepetition_type();
    return new Field(
        child,
        Stream.concat(path.stream(), Stream.of(child.getName())).toList(),
        definition + (kind == FieldRepetitionType.REQUIRED ? 0 : 1),
        repetition + (kind == FieldRepetitionType.REPEATED ? 1 : 0),
        leaf,
        leaf,
        List.of());
  }

  String name() {
    return element.getName();
  }

  boolean isLeaf() {
    return element.isSetType() && element.getNum_children() == 0;
  }

  boolean isRepeated() {
    return element.getRepetition_type() == FieldRepetitionType.REPEATED;
  }

  LogicalType logical() {
    return element.isSetLogicalType() ? element.getLogicalType() : new LogicalType();
  }

  private boolean wrapsRepeated() {
    return children.size() == 1 && children.get(0).isRepeated();
  }

  boolean isList() {
    return wrapsRepeated()
        && (logical().isSetLIST() || element.getConverted_type() == ConvertedType.LIST);
  }

  boolean isMap() {
    return wrapsRepeated()
        && children.get(0).children.size() == 2
        && (logical().isSetMAP()
            || element.getConverted_type() == ConvertedType.MAP
            || element.getConverted_type() == ConvertedType.MAP_KEY_VALUE);
  }

  Stream<Field> leaves() {
    return isLeaf() ? Stream.of(this) : children.stream().flatMap(Field::leaves);
  }

  /** The fields below that are not plain groups. */
  Stream<Field> columns() {
    return children.stream()
        .flatMap(
            child ->
                child.isLeaf()
                        || child.isRepeated()
                        || child.isList()
                        || child.isMap()
                        || child.logical().isSetVARIANT()
                    ? Stream.of(child)
                    : child.columns());
  }
}
