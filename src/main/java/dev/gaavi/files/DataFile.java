package dev.gaavi.files;

import dev.gaavi.definition.DecimalMark;
import dev.gaavi.definition.InputException;
import dev.gaavi.event.UnusableRecord;
import dev.gaavi.monitor.intake.Row;
import java.io.Closeable;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A CSV or JSON Lines file, read one record at a time. */
public sealed interface DataFile extends Closeable permits CsvFile, JsonLinesFile {
  /** What the user has said about how files are written. */
  record Dialect(@Nullable Charset encoding, DecimalMark decimal) {
    public static final Dialect UNKNOWN = new Dialect(null, DecimalMark.UNKNOWN);
  }

  /** Copies the present record into one row. */
  interface Filler {
    void fill() throws UnusableRecord;
  }

  /** Opens a file. The {@code wanted} field names help to find a CSV file's header. */
  static DataFile open(Path file, Dialect dialect, Set<String> wanted) {
    try {
      var lines = new Lines(file, dialect.encoding());
      List<String> sample =
          lines.peek(20).stream().map(String::strip).filter(line -> !line.isEmpty()).toList();
      if (sample.isEmpty() && lines.peek(1000).stream().allMatch(String::isBlank)) {
        throw new InputException(lines.name() + " is empty");
      }
      String start = String.join("", sample).replace(" ", "");
      if (start.startsWith("[{\"") || (!sample.isEmpty() && sample.get(0).equals("{"))) {
        throw new InputException(
            lines.name()
                + " is one JSON document, not JSON Lines with an object on each line; convert it"
                + " with jq -c '.[]' or jq -c .");
      }
      boolean json =
          file.toString().matches("(?i).*\\.(jsonl|ndjson)(\\.gz)?")
              || 2 * sample.stream().filter(line -> line.matches("(?s)\\{\\s*[\"}].*")).count()
                  >= Math.max(1, sample.size())
              || start.startsWith("{\"");
      return json ? new JsonLinesFile(lines) : new CsvFile(lines, dialect.decimal(), wanted);
    } catch (IOException e) {
      throw InputException.unreadable(file.toString(), e);
    }
  }

  /** Fails before anything is read if one of the files is missing, or is named twice. */
  static void requireAll(List<Path> files) {
    for (Path path : files) {
      if (!path.toString().equals("-") && (!Files.exists(path) || Files.isDirectory(path))) {
        throw new InputException("cannot open " + path + ": there is no such file");
      }
    }
    if (files.stream().map(path -> path.toAbsolutePath().normalize()).distinct().count()
        < files.size()) {
      throw new InputException("a file is named twice, and repeated rows raise false alarms");
    }
  }

  Lines lines();

  /** Moves to the next record, if there is one. */
  boolean next() throws IOException;

  /** The line on which the present record starts. */
  long line();

  /** The present record as it was written. */
  byte[] original();

  /** The present record's {@code experiment} field, or empty. */
  String experiment() throws UnusableRecord;

  /** The present record as a JSON object; or as it was written, if it cannot be read. */
  byte[] json();

  /** The present record's values by their dotted names. */
  Map<String, String> values();

  Filler filler(Row row);
}
