package dev.gaavi.support;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;

/** Files that are not part of the project. Tests that need them are skipped without them. */
public final class Outside {
  private Outside() {}

  public static Path data(String name) {
    return find("GAAVI_DATA", name);
  }

  public static Path spec(String name) {
    return find("GAAVI_SPECS", name);
  }

  private static Path find(String variable, String name) {
    String folder = System.getenv(variable);
    assumeTrue(
        folder != null && Files.exists(Path.of(folder, name)),
        variable + " does not name a folder that holds " + name);
    return Path.of(folder, name).toAbsolutePath();
  }
}
