package dev.gaavi.support;

import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;

/** The archive that the build has made. */
public final class Archive {
  private Archive() {}

  public static void unpack(Path home) throws Exception {
    try (DirectoryStream<Path> archives =
        Files.newDirectoryStream(Path.of("target").toAbsolutePath(), "gaavi-*.tar.gz")) {
      Program.tool(home, "tar", "-xzf", archives.iterator().next(), "--strip-components=1")
          .succeeds();
    }
  }
}
