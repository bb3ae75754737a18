package dev.gaavi.files.draft;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** The fields whose part the user has named. The rest is guessed. */
public record Hints(
    @Nullable String arm,
    List<String> outcomes,
    @Nullable String group,
    @Nullable String score,
    @Nullable String unit) {
  public static final Hints NONE = new Hints(null, List.of(), null, null, null);
}
