package dev.gaavi.files.join;

import dev.gaavi.definition.Source;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A file, and the source that it belongs to if any. */
public record SourceFile(Path path, @Nullable Source source) {
  /**
   * From arguments FILE or NAME=FILE. Otherwise a file's name up to its first dot names its source,
   * unless there is only one.
   */
  public static List<SourceFile> of(List<String> arguments, List<Source> sources) {
    return arguments.stream().map(argument -> of(argument, sources)).toList();
  }

  private static SourceFile of(String argument, List<Source> sources) {
    for (Source source : sources) {
      if (argument.startsWith(source.name() + "=")) {
        return new SourceFile(Path.of(argument.substring(source.name().length() + 1)), source);
      }
    }
    Path path = Path.of(argument);
    String stem = String.valueOf(path.getFileName()).split("\\.", -1)[0];
    return new SourceFile(
        path,
        sources.stream()
            .filter(source -> sources.size() == 1 || source.name().equals(stem))
            .findFirst()
            .orElse(null));
  }
}
