package dev.gaavi.format;

import static java.util.Objects.requireNonNullElse;

import dev.gaavi.definition.InputException;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;
import org.yaml.snakeyaml.nodes.Tag;

/** Reads YAML or JSON into {@link Setting}s. */
public final class SettingsReader {
  private static final int LARGEST_FILE = 64 << 20;
  private static final int DEEPEST = 32;
  private static final int MOST_VALUES = 5_000_000;

  private final String origin;
  private int values;

  private SettingsReader(String origin) {
    this.origin = origin;
  }

  public static Setting read(Path file) {
    try (InputStream in = Files.newInputStream(file)) {
      byte[] bytes = in.readNBytes(LARGEST_FILE + 1);
      if (bytes.length > LARGEST_FILE) {
        throw new InputException(file + " is larger than 64 MiB");
      }
      return parse(TextEncoding.decode(bytes), file.toString());
    } catch (IOException e) {
      throw InputException.unreadable(file.toString(), e);
    }
  }

  /** {@code origin} names the text in errors. */
  public static Setting parse(String text, String origin) {
    var options = new LoaderOptions();
    options.setCodePointLimit(LARGEST_FILE);
    options.setMaxAliasesForCollections(MOST_VALUES);

    // A tab in JSON can only be white space, which YAML does not allow everywhere.
    String yaml = text.stripLeading().startsWith("{") ? text.replace('\t', ' ') : text;
    try {
      Node root = new Yaml(options).compose(new StringReader(yaml));
      if (root == null) {
        throw new InputException(origin + " is empty");
      }
      return new SettingsReader(origin).convert(root, "the file", root, 0);
    } catch (MarkedYAMLException e) {
      // The library's own message quotes the line, which may hold a secret.
      String line =
          e.getProblemMark() == null ? "" : ", line " + (e.getProblemMark().getLine() + 1);
      throw new InputException(
          origin
              + line
              + ": not valid YAML or JSON: "
              + requireNonNullElse(e.getProblem(), "")
              + (yaml.contains("\n\t") ? " (indent with spaces, not tabs)" : ""));
    } catch (YAMLException | NumberFormatException | IndexOutOfBoundsException e) {
      throw new InputException(origin + ": not valid YAML or JSON: " + e.getMessage(), e);
    }
  }

  private Setting convert(Node node, String name, Node located, int depth) {
    String place = origin + ", line " + (located.getStartMark().getLine() + 1);
    if (depth > DEEPEST || ++values > MOST_VALUES) {
      throw new InputException(
          place + ": too deeply nested, or too large once its aliases are expanded");
    }
    if (node instanceof ScalarNode scalar) {
      boolean empty = scalar.getTag().equals(Tag.NULL);
      return new Setting(place, name, empty ? null : scalar.getValue(), null, null);
    }
    if (node instanceof SequenceNode sequence) {
      return new Setting(
          place,
          name,
          null,
          sequence.getValue().stream().map(item -> convert(item, name, item, depth + 1)).toList(),
          null);
    }
    Map<String, Setting> entries = new LinkedHashMap<>();
    Map<String, Setting> inherited = new LinkedHashMap<>();
    for (NodeTuple entry : ((MappingNode) node).getValue()) {
      // The library's own merging never ends on a map that merges itself.
      if (entry.getKeyNode().getTag().equals(Tag.MERGE)) {
        convert(entry.getValueNode(), "<<", entry.getKeyNode(), depth + 1)
            .list()
            .forEach(merged -> merged.entries().forEach(inherited::putIfAbsent));
        continue;
      }
      String key = convert(entry.getKeyNode(), "a key", entry.getKeyNode(), depth + 1).text();
      Setting value = convert(entry.getValueNode(), key, entry.getKeyNode(), depth + 1);
      if (entries.put(key, value) != null) {
        throw value.error("the key '" + key + "' appears twice");
      }
    }
    inherited.forEach(entries::putIfAbsent);
    return new Setting(place, name, null, null, entries);
  }
}
