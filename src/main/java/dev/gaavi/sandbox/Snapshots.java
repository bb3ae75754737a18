package dev.gaavi.sandbox;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.flink.core.fs.FileStatus;
import org.apache.flink.core.fs.FileSystem;
import org.apache.flink.core.fs.Path;

/** Finds checkpoints and savepoints in a job's folder. */
final class Snapshots {
  private Snapshots() {}

  /** The newest complete one. They lie two levels down, and Flink writes their metadata last. */
  static Optional<String> newest(String folder) throws IOException {
    var root = new Path(folder);
    FileSystem files = root.getFileSystem();
    List<FileStatus> found = new ArrayList<>();
    for (FileStatus job : folders(files, root)) {
      for (FileStatus snapshot : folders(files, job.getPath())) {
        var metadata = new Path(snapshot.getPath(), "_metadata");
        if (files.exists(metadata)) {
          found.add(files.getFileStatus(metadata));
        }
      }
    }
    return found.stream()
        .filter(metadata -> metadata.getLen() > 0)
        .max(Comparator.comparingLong(FileStatus::getModificationTime))
        .map(metadata -> metadata.getPath().getParent().toString());
  }

  static boolean isCheckpoint(String snapshot) {
    return new Path(snapshot).getName().startsWith("chk-");
  }

  private static List<FileStatus> folders(FileSystem files, Path parent) throws IOException {
    return files.exists(parent)
        ? Stream.of(files.listStatus(parent)).filter(FileStatus::isDir).toList()
        : List.of();
  }
}
